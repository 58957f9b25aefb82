import contextlib
import os
import subprocess
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

import telemesh

RADIUS_M = 0.3


def film_ball(angle):
    """A red ball at the origin, from 2 m away."""
    forward = -np.array([np.sin(angle), 0, np.cos(angle)])
    pose = np.eye(4)
    pose[:3] = np.column_stack([np.cross([0, -1, 0], forward), [0, -1, 0], forward, -2 * forward])
    y, x = (np.mgrid[:200, :240] - np.array([99.5, 119.5])[:, None, None]) / 400
    slope = 1 + x * x + y * y
    inside = 4 - slope * (4 - RADIUS_M**2)
    depth = np.where(inside > 0, (2 - np.sqrt(abs(inside))) / slope, 0)
    intrinsics = [[400, 0, 119.5], [0, 400, 99.5], [0, 0, 1]]
    camera = telemesh.Camera(f"at-{angle:.1f}", 240, 200, intrinsics, pose)
    color = np.broadcast_to(np.uint8([200, 30, 30]), (200, 240, 3))
    return camera, telemesh.View(np.rint(1000 * depth).astype(int), color, inside > 0)


class OwnArrays(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.cameras, cls.views = zip(*map(film_ball, np.arange(5) * 0.4 * np.pi))
        cls.ball = telemesh.reconstruct(cls.cameras, cls.views, resolution=6, color="vertex")

    def test_a_filmed_ball_comes_back(self):
        errors = np.linalg.norm(self.ball.positions, axis=1) - RADIUS_M
        self.assertLess(np.median(abs(errors)), 0.002)
        np.testing.assert_allclose(np.median(self.ball.colors, axis=0), [200, 30, 30], atol=3)

    def test_each_codec_keeps_its_bound(self):
        mesh = telemesh.Mesh(self.ball.positions.astype(float), self.ball.triangles.tolist())
        for codec in ("qbcr", "sva", "tfan"):
            data = telemesh.encode_mesh(mesh, codec=codec, max_error=1e-4, keep_order=True)
            back = telemesh.decode_mesh(data)
            np.testing.assert_array_equal(back.triangles, mesh.triangles)
            self.assertLessEqual(
                np.linalg.norm(back.positions - mesh.positions, axis=1).max(), 1e-4
            )

    def test_bad_input_is_named(self):
        for words, call in {
            "integer type": lambda: telemesh.View(np.ones((4, 4)) * 1.5),
            "to 65535": lambda: telemesh.View([[70000]]),
            "shape": lambda: telemesh.Mesh(np.zeros((3, 2)), [[0, 1, 2]]),
            "vertex 3": lambda: telemesh.Mesh(np.eye(3), [[0, 1, 3]]),
            "not finite": lambda: telemesh.Mesh(np.full((3, 3), np.nan), [[0, 1, 2]]),
            "world_from_depth": lambda: telemesh.Camera("a", 4, 4, np.eye(3), np.ones((4, 4))),
            "camera": lambda: telemesh.reconstruct(self.cameras, self.views[:2]),
            "Choose from": lambda: telemesh.encode_mesh(self.ball, codec="zip"),
            "the data": lambda: telemesh.decode_mesh(b"nonsense"),
            "transposed": lambda: telemesh.Camera("a", 4, 4, np.tril(np.ones((3, 3))), np.eye(4)),
            "no vertices": lambda: telemesh.Mesh(np.zeros((0, 3)), np.zeros((0, 3))).save(
                Path(tempfile.gettempdir(), "empty.glb")
            ),
            "nowhere": lambda: telemesh.Take("nowhere"),
        }.items():
            with self.subTest(words), self.assertRaisesRegex(telemesh.InputError, words):
                call()


class Files(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.folder = Path(scratch.name)
        for line in (
            "simulate -o take --frames 0:3 --sensor kinect1",
            "simulate -o my-take --frames 0:2 --sensor ideal",
            "reconstruct take -r 6 --frames 2 -o two.ply",
            "reconstruct take -r 6 --skeleton -o performer.tmv",
        ):
            words = [os.environ["TELEMESH_PROGRAM"], *line.split()]
            subprocess.run(words, cwd=cls.folder, check=True, capture_output=True)
        cls.take = telemesh.Take(cls.folder / "take")

    def test_threads_get_what_the_program_writes(self):
        maker = telemesh.Reconstructor(self.take, resolution=6, color="vertex")
        with ThreadPoolExecutor(3) as pool:
            meshes = list(pool.map(maker.mesh, self.take.frame_numbers))
        meshes[2].save(self.folder / "own.ply")
        self.assertEqual(
            (self.folder / "own.ply").read_bytes(), (self.folder / "two.ply").read_bytes()
        )
        camera = self.take.cameras[0]
        self.assertEqual(self.take.views(1)[0].depth.shape, (camera.height, camera.width))

    def test_the_manuals_example_runs_on_depth_that_is_not_in_millimetres(self):
        page = (Path(__file__).parents[2] / "docs/python.md").read_text()
        names = {}
        with contextlib.chdir(self.folder), contextlib.redirect_stdout(None):
            exec(page.split("```python")[1].split("```")[0], names)
        self.assertNotEqual(names["take"].cameras[0].depth_unit_m, 0.001)
        np.testing.assert_allclose(
            np.ptp(names["mesh"].positions, axis=0),
            np.ptp(names["smaller"].positions, axis=0),
            atol=0.02,
        )

    def test_a_clip_has_textured_meshes_and_the_people_that_are_tracked(self):
        clip = telemesh.Clip(self.folder / "performer.tmv")
        self.assertEqual(clip.frame_numbers, [0, 1, 2])
        self.assertEqual(clip.timestamp_us(2), self.take.timestamp_us(2))
        mesh = clip.mesh(2)
        self.assertEqual(mesh.uvs.shape, (len(mesh.triangles), 3, 2))
        self.assertGreater(mesh.textures[0].std(), 10)
        stored, tracked = clip.skeletons()[2], telemesh.track(self.take)[2]
        self.assertLess(np.median(np.linalg.norm(stored.joints - tracked.joints, axis=1)), 0.03)
        head = tracked.joints[telemesh.JOINT_NAMES.index("head")]
        self.assertAlmostEqual(head[1], mesh.positions[:, 1].max(), delta=0.5)
        with self.assertRaisesRegex(telemesh.InputError, "no frame 7"):
            clip.mesh(7)
