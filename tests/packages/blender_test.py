"""Runs in Blender: blender -b --python blender_test.py -- CLIP.tmv FOLDER

The folder has mesh_%d.ply for each frame of the clip, and gets a picture of the last.
"""

import sys
from pathlib import Path

import bpy
import numpy as np

clip, folder = sys.argv[-2], Path(sys.argv[-1])
addon = Path(__file__).resolve().parents[2] / "blender/telemesh_clips.py"
bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.preferences.addon_install(filepath=str(addon))
bpy.ops.preferences.addon_enable(module="telemesh_clips")
bpy.context.scene.render.fps = 30
assert bpy.ops.import_scene.telemesh(filepath=clip) == {"FINISHED"}
bpy.ops.wm.save_as_mainfile(filepath=str(folder / "saved.blend"))
bpy.ops.wm.open_mainfile(filepath=str(folder / "saved.blend"))
scene = bpy.context.scene
(thing,) = scene.objects

images = set()
for frame, number in ((3, 2), (-5, 0), (2, 1), (200, 2)):
    scene.frame_set(frame)
    head, body = (folder / f"mesh_{number}.ply").read_bytes().split(b"end_header\n", 1)
    count = int(head.split(b"element vertex ")[1].split()[0])
    expected = np.frombuffer(body, "<f4", head.count(b"property float") * count).reshape(count, -1)[
        :, :3
    ]
    shown = np.array([(v.co.x, v.co.z, -v.co.y) for v in thing.data.vertices], "f4")
    np.testing.assert_array_equal(np.unique(shown, axis=0), np.unique(expected, axis=0))
    image = thing.data.materials[0].node_tree.nodes["telemesh"].image
    images.add((tuple(image.size), tuple(image.pixels[40000:42000])))
assert len(images) == 3, "each frame has a texture of its own"
assert len(bpy.data.images) == len(bpy.data.meshes) == 1

twin = thing.copy()
scene.collection.objects.link(twin)
twin["telemesh_start"], twin["telemesh_clip"] = 200, "/moved/" + Path(clip).name
twin.location.x = 1
scene.frame_set(200)
assert len(twin.data.vertices) != len(thing.data.vertices) and len(bpy.data.images) == 2

middle = shown.mean(axis=0)
bpy.ops.object.camera_add(
    location=(middle[0], -middle[2] - 3.5, middle[1]), rotation=(np.pi / 2, 0, 0)
)
scene.camera = bpy.context.object
scene.render.engine = "CYCLES"
scene.cycles.samples, scene.cycles.use_denoising = 4, False
scene.render.resolution_x = scene.render.resolution_y = 400
scene.render.film_transparent = True
scene.view_settings.view_transform = "Standard"
scene.render.filepath = str(folder / "blender.png")
bpy.ops.render.render(write_still=True)
pixels = np.array(bpy.data.images.load(scene.render.filepath).pixels).reshape(-1, 4)
body = pixels[pixels[:, 3] > 0.99, :3]
assert len(body) > 5000 and np.ptp(body, axis=1).mean() > 0.1, "the performer is in colour"
bpy.ops.preferences.addon_disable(module="telemesh_clips")
