"""A Blender add-on that plays .tmv clips on the timeline. The telemesh program decodes them."""

import bisect
import json
import os
import shutil
import struct
import subprocess
import tempfile
from collections import OrderedDict
from pathlib import Path
from typing import Any, NamedTuple

import bpy
import numpy as np
from bpy_extras.io_utils import ImportHelper
from numpy.typing import NDArray

bl_info = {
    "name": "telemesh clips",
    "description": "Scrub a .tmv on the timeline",
    "blender": (3, 4, 0),
    "location": "File > Import > telemesh clip",
    "category": "Import-Export",
}

# An object's custom properties.
PATH, START = "telemesh_clip", "telemesh_start"
KEPT_FRAMES = 300
COMPONENTS = {5121: "u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4}


class Part(NamedTuple):
    """The triangles of a frame that have one material."""

    positions: NDArray[Any]
    corners: NDArray[Any]
    uvs: NDArray[Any]
    colors: NDArray[Any]
    image: bytes


def run_program(*words: str) -> str:
    addon = bpy.context.preferences.addons.get(__name__)
    chosen = bpy.path.abspath(addon.preferences.program) if addon and addon.preferences else ""
    program = chosen or shutil.which("telemesh")
    if not program:
        raise OSError("The telemesh program is not found. Choose it in the add-on's preferences.")
    done = subprocess.run([program, *words], capture_output=True, text=True, errors="replace")
    if done.returncode != 0:
        raise OSError(done.stderr.strip())
    return done.stdout


def read_parts(glb: bytes) -> list[Part]:
    """From a GLB of one frame, as the program writes it."""
    (size,) = struct.unpack_from("<I", glb, 12)
    document = json.loads(glb[20 : 20 + size])

    def view(index: int) -> bytes:
        entry = document["bufferViews"][index]
        first = 28 + size + entry.get("byteOffset", 0)
        return glb[first : first + entry["byteLength"]]

    def values(index: int) -> NDArray[Any]:
        entry = document["accessors"][index]
        kind, width = np.dtype(COMPONENTS[entry["componentType"]]), WIDTHS[entry["type"]]
        stride = document["bufferViews"][entry["bufferView"]].get(
            "byteStride", width * kind.itemsize
        )
        data, offset = view(entry["bufferView"]), entry.get("byteOffset", 0)
        array: NDArray[Any] = np.ndarray(
            (entry["count"], width), kind, data, offset, (stride, kind.itemsize)
        )
        return array / np.iinfo(kind).max if entry.get("normalized") else array

    parts = []
    for primitive in (entry for mesh in document["meshes"] for entry in mesh["primitives"]):
        named = {name: values(index) for name, index in primitive["attributes"].items()}
        count = len(named["POSITION"])
        material = document["materials"][primitive["material"]] if "material" in primitive else {}
        base = material.get("pbrMetallicRoughness", {})
        image = b""
        if "baseColorTexture" in base:
            source = document["textures"][base["baseColorTexture"]["index"]]["source"]
            image = view(document["images"][source]["bufferView"])
        colors = np.tile(np.array(base.get("baseColorFactor", [1, 1, 1, 1]), float), (count, 1))
        colors[:, :3] *= named.get("COLOR_0", np.ones((count, 3)))[:, :3]
        corners = (
            values(primitive["indices"]).ravel() if "indices" in primitive else np.zeros(0, int)
        )
        uvs = named.get("TEXCOORD_0", np.zeros((count, 2)))
        parts.append(Part(named["POSITION"], corners.astype(int), uvs, colors, image))
    return parts


class Clip:
    """A file, and the frames of it that were shown last."""

    def __init__(self, path: str) -> None:
        self.path = path
        frames = json.loads(run_program("info", path, "--times"))["frames"]
        self.numbers = [frame["frame"] for frame in frames]
        self.times_s = [
            (frame["timestamp_us"] - frames[0]["timestamp_us"]) / 1e6 for frame in frames
        ]
        self.kept: OrderedDict[int, list[Part]] = OrderedDict()

    def number_at(self, time_s: float) -> int:
        # Timestamps are rounded, and a camera's jitter.
        return int(self.numbers[max(bisect.bisect(self.times_s, time_s + 0.005) - 1, 0)])

    def parts(self, number: int) -> list[Part]:
        if number not in self.kept:
            with tempfile.TemporaryDirectory() as folder:
                glb = Path(folder, "frame.glb")
                run_program("convert", self.path, "--frames", str(number), "-o", str(glb), "-q")
                self.kept[number] = read_parts(glb.read_bytes())
        self.kept.move_to_end(number)
        if len(self.kept) > KEPT_FRAMES:
            self.kept.popitem(last=False)
        return self.kept[number]


clips: dict[tuple[str, float], Clip] = {}
shown: dict[str, tuple[Clip, int]] = {}


def clip_at(path: str) -> Clip:
    key = (path, os.path.getmtime(path))
    if key not in clips:
        clips[key] = Clip(path)
    return clips[key]


def white_image(name: str) -> "bpy.types.Image":
    image = bpy.data.images.new(name, 1, 1)
    image.generated_color = (1, 1, 1, 1)
    return image


def make_material(name: str) -> "bpy.types.Material":
    """Unlit, since a filmed surface brings its own light."""
    material = bpy.data.materials.new(name)
    material.use_nodes = True
    nodes, links = material.node_tree.nodes, material.node_tree.links
    nodes.clear()
    kinds = ("VertexColor", "TexImage", "MixRGB", "Emission", "OutputMaterial")
    tint, texture, product, glow, output = (nodes.new("ShaderNode" + kind) for kind in kinds)
    for column, node in enumerate((tint, texture, product, glow, output)):
        node.location = (300 * column, 0)
    tint.layer_name = "Color"
    texture.name = "telemesh"
    texture.image = white_image(name)
    product.blend_type = "MULTIPLY"
    product.inputs[0].default_value = 1
    links.new(tint.outputs[0], product.inputs[1])
    links.new(texture.outputs[0], product.inputs[2])
    links.new(product.outputs[0], glow.inputs[0])
    links.new(glow.outputs[0], output.inputs[0])
    nodes.active = texture
    return material


def texture_node(material: "bpy.types.Material") -> "bpy.types.Node":
    """The one named telemesh, if any. The rest of the material is the user's to change."""
    return material.node_tree.nodes.get("telemesh") if material and material.node_tree else None


def put_image(material: "bpy.types.Material", data: bytes) -> None:
    node = texture_node(material)
    if not node or not node.image:
        return
    if data:
        node.image.pack(data=data, data_len=len(data))
        node.image.buffers_free()
    node.image.source = "FILE" if data else "GENERATED"


def put_parts(mesh: "bpy.types.Mesh", parts: list[Part]) -> None:
    firsts = np.cumsum([0] + [len(part.positions) for part in parts])
    corners = np.concatenate([part.corners + first for part, first in zip(parts, firsts)])
    # glTF splits a vertex at each seam of its texture.
    split = np.concatenate([part.positions for part in parts])
    positions, welded = np.unique(split, axis=0, return_inverse=True)
    mesh.clear_geometry()
    upright = positions[:, [0, 2, 1]] * [1, -1, 1]
    mesh.from_pydata(upright.tolist(), [], welded.ravel()[corners].reshape(-1, 3).tolist())
    while len(mesh.materials) < len(parts):
        mesh.materials.append(make_material(mesh.name))
    for material, part in zip(mesh.materials, parts):
        put_image(material, part.image)
    if len(corners) > 0:
        uvs = np.concatenate([part.uvs for part in parts])[corners] * [1, -1] + [0, 1]
        mesh.uv_layers.new().data.foreach_set("uv", uvs.astype("f4").ravel())
        colors = np.concatenate([part.colors for part in parts])[corners].astype("f4")
        mesh.color_attributes.new("Color", "FLOAT_COLOR", "CORNER").data.foreach_set(
            "color", colors.ravel()
        )
        slots = np.repeat(
            np.arange(len(parts), dtype="i4"), [len(part.corners) // 3 for part in parts]
        )
        mesh.polygons.foreach_set("material_index", slots)
        mesh.polygons.foreach_set("use_smooth", [True] * len(slots))
    mesh.update()


def own_data(thing: "bpy.types.Object") -> None:
    """A duplicate shares its materials and images, and would show another frame's."""
    if thing.data.users > 1:
        thing.data = thing.data.copy()
    for slot, material in enumerate(thing.data.materials):
        node = texture_node(material)
        if node and material.users > 1:
            thing.data.materials[slot] = material.copy()
            node = texture_node(thing.data.materials[slot])
            node.image = white_image(thing.name)


def frame_rate(scene: "bpy.types.Scene") -> float:
    return float(scene.render.fps / scene.render.fps_base)


def show_frame(thing: "bpy.types.Object", scene: "bpy.types.Scene") -> None:
    path = os.path.abspath(bpy.path.abspath(thing[PATH]))
    beside = bpy.path.abspath("//" + os.path.basename(path))
    clip = clip_at(beside if os.path.exists(beside) and not os.path.exists(path) else path)
    number = clip.number_at((scene.frame_current - thing[START]) / frame_rate(scene))
    if shown.get(thing.name) != (clip, number):
        own_data(thing)
        put_parts(thing.data, clip.parts(number))
        shown[thing.name] = (clip, number)


def on_frame_change(scene: "bpy.types.Scene", *_: object) -> None:
    for thing in scene.objects:
        if PATH in thing and thing.mode == "OBJECT":
            try:
                show_frame(thing, scene)
            except OSError as error:
                print(f"telemesh: {thing.name} keeps its last frame: {error}")


def on_other_data(*_: object) -> None:
    shown.clear()


class ImportClip(bpy.types.Operator, ImportHelper):  # type: ignore[misc]
    """Add an object that plays a .tmv from the current frame on"""

    bl_idname = "import_scene.telemesh"
    bl_label = "telemesh clip (.tmv)"
    bl_options = {"REGISTER", "UNDO"}  # noqa: RUF012
    filter_glob: bpy.props.StringProperty(default="*.tmv", options={"HIDDEN"})  # type: ignore[valid-type]

    def execute(self, context: "bpy.types.Context") -> set[str]:
        scene, path = context.scene, os.path.abspath(bpy.path.abspath(self.filepath))
        try:
            clip = clip_at(path)
            clip.parts(clip.number_at(0))
        except OSError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        name = Path(path).stem
        thing = bpy.data.objects.new(name, bpy.data.meshes.new(name))
        thing[PATH], thing[START] = path, scene.frame_current
        context.collection.objects.link(thing)
        last = scene.frame_current + round(clip.times_s[-1] * frame_rate(scene))
        scene.frame_end = max(scene.frame_end, last)
        # Otherwise the interface could draw a mesh while a render replaces it.
        scene.render.use_lock_interface = True
        shown.pop(thing.name, None)
        show_frame(thing, scene)
        return {"FINISHED"}


class Preferences(bpy.types.AddonPreferences):  # type: ignore[misc]
    bl_idname = __name__
    program: bpy.props.StringProperty(subtype="FILE_PATH")  # type: ignore[valid-type]

    def draw(self, _: object) -> None:
        self.layout.prop(self, "program", text="The telemesh program, if it is not on the PATH")


def add_to_menu(menu: "bpy.types.Menu", _: object) -> None:
    menu.layout.operator(ImportClip.bl_idname)


HANDLERS = {
    "frame_change_pre": on_frame_change,
    "load_post": on_other_data,
    "undo_post": on_other_data,
    "redo_post": on_other_data,
}


def register() -> None:
    bpy.utils.register_class(ImportClip)
    bpy.utils.register_class(Preferences)
    bpy.types.TOPBAR_MT_file_import.append(add_to_menu)
    for event, handler in HANDLERS.items():
        getattr(bpy.app.handlers, event).append(bpy.app.handlers.persistent(handler))


def unregister() -> None:
    for event, handler in HANDLERS.items():
        getattr(bpy.app.handlers, event).remove(handler)
    bpy.types.TOPBAR_MT_file_import.remove(add_to_menu)
    bpy.utils.unregister_class(Preferences)
    bpy.utils.unregister_class(ImportClip)
