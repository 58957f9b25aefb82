import { type Group, LoadingManager } from "three";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

/** The same that the program reads. */
const READABLE =
  /^(EXT_meshopt_compression|EXT_texture_webp|KHR_(mesh_quantization|texture_transform|materials_|lights_))/;
const GLB_JSON_AT = 20;

function requiredExtensions(bytes: ArrayBuffer): string[] {
  try {
    const text = new TextDecoder();
    const json =
      text.decode(bytes.slice(0, 4)) === "glTF"
        ? bytes.slice(GLB_JSON_AT, GLB_JSON_AT + new DataView(bytes).getUint32(12, true))
        : bytes;
    const { extensionsRequired } = JSON.parse(text.decode(json)) as { extensionsRequired?: unknown[] };
    return (extensionsRequired ?? []).map(String);
  } catch {
    throw new Error("the file is cut off, or is neither glTF nor GLB. Export it again as glTF 2.0");
  }
}

/** Reads a glTF or GLB. The files that it names must be among `others`: nothing is fetched. */
export async function readGltfScene(bytes: ArrayBuffer, others: File[]): Promise<Group> {
  const unreadable = requiredExtensions(bytes).find((name) => !READABLE.test(name));
  if (unreadable !== undefined) {
    throw new Error(
      `the file needs the glTF extension ${unreadable}, which telemesh cannot read. Export it without`,
    );
  }
  const urls: string[] = [];
  const missing = new Set<string>();
  const manager = new LoadingManager().setURLModifier((url) => {
    if (/^(blob|data):/.test(url)) return url;
    const name = decodeURIComponent(url).replace(/.*[/\\]/, "");
    const file = others.find((other) => other.name === name);
    if (!file) missing.add(name);
    const own = URL.createObjectURL(file ?? new Blob());
    urls.push(own);
    return own;
  });
  const loader = new GLTFLoader(manager).setMeshoptDecoder(MeshoptDecoder);
  const [result] = await Promise.allSettled([loader.parseAsync(bytes, "")]);
  for (const url of urls) URL.revokeObjectURL(url);
  if (missing.size > 0) {
    throw new Error(`it needs ${[...missing].join(" and ")}. Drop all its files at once, or export one GLB`);
  }
  const scene = result.status === "fulfilled" ? (result.value.scene as Group | undefined) : undefined;
  if (!scene) throw new Error("the file is damaged, or has no scene. Export it again");
  return scene;
}
