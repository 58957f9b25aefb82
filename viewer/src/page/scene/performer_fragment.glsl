// Projects each camera's image on the surface, and blends them by the vertices' weights
// (Alexiadis et al. 2017, III-C). Colours stay in sRGB throughout, as in `telemesh render`.

#define TILES (4 * BLOCKS)

in vec3 worldPoint;
in vec3 viewNormal;
in vec3 fillColor;
in vec4 weights[BLOCKS];

uniform vec2 mosaicSize;
uniform mat4 cameraFromWorld[TILES];
uniform vec4 rectangle[TILES];   // x y width height
uniform vec4 pinhole[TILES];     // fx fy cx cy
uniform vec4 numerator[TILES];   // k1 k2 k3, and the tangential factor
uniform vec3 denominator[TILES]; // k4 k5 k6
uniform vec4 decentering[TILES]; // p1 p2, and the centre of distortion
uniform vec3 tint[TILES];
uniform int chosenCamera;

const float FILL_WEIGHT = 0.015;
const vec3 CLAY = vec3(226.0, 214.0, 198.0) / 255.0;
const vec3 UNSEEN = vec3(0.27, 0.3, 0.36);

vec2 distorted(int k, vec2 ray) {
  vec2 p = ray - decentering[k].zw;
  float r2 = dot(p, p);
  vec3 powers = vec3(r2, r2 * r2, r2 * r2 * r2);
  float gain = (1.0 + dot(numerator[k].xyz, powers)) / (1.0 + dot(denominator[k], powers));
  vec2 tangential = decentering[k].xy * numerator[k].w * p.x * p.y + decentering[k].yx * (r2 + 2.0 * p * p);
  return gain * p + tangential + decentering[k].zw;
}

vec3 seenBy(int k) {
  vec3 point = (cameraFromWorld[k] * vec4(worldPoint, 1.0)).xyz;
  vec2 pixel = pinhole[k].xy * distorted(k, point.xy / max(point.z, 1e-4)) + pinhole[k].zw;
  vec2 inMosaic = rectangle[k].xy + clamp(pixel, vec2(0.0), rectangle[k].zw - 1.0) + 0.5;
  return mosaicAt(inMosaic / mosaicSize);
}

// What camera k adds to the blend, and with which weight.
vec4 share(int k, float weight) {
  // With multisampling, a fragment's centre can lie outside its triangle, where weights turn negative.
  if (weight <= 0.0) return vec4(0.0);
#if defined(TINTED)
  return weight * vec4(tint[k], 1.0);
#elif defined(ONE_CAMERA)
  return k == chosenCamera ? weight * vec4(seenBy(k), 1.0) : vec4(0.0);
#else
  return weight * vec4(seenBy(k), 1.0);
#endif
}

#define BLOCK(b) \
  (share(4 * b, weights[b].x) + share(4 * b + 1, weights[b].y) + \
   share(4 * b + 2, weights[b].z) + share(4 * b + 3, weights[b].w))

// Written out, since indices that are not constant are slow without a GPU.
vec3 blendOver(vec3 fill) {
  vec4 sum = FILL_WEIGHT * vec4(fill, 1.0) + BLOCK(0);
#if BLOCKS > 1
  sum += BLOCK(1);
#endif
#if BLOCKS > 2
  sum += BLOCK(2);
#endif
#if BLOCKS > 3
  sum += BLOCK(3);
#endif
  return sum.rgb / sum.a;
}

// A key light from the upper left, a weak fill from the right, and a light at the eye.
float brightness() {
  vec3 normal = normalize(gl_FrontFacing ? viewNormal : -viewNormal);
  return 0.2 + 0.55 * max(0.0, dot(normal, normalize(vec3(-0.6, 0.7, 0.7)))) +
         0.12 * max(0.0, dot(normal, normalize(vec3(0.9, -0.1, 0.3)))) + 0.22 * max(0.0, normal.z);
}

vec3 color() {
#if defined(BLENDED)
  return blendOver(clamp(fillColor, 0.0, 1.0));
#elif defined(TINTED)
  return blendOver(UNSEEN) * (0.25 + 0.75 * brightness());
#elif defined(ONE_CAMERA)
  return blendOver(UNSEEN * brightness());
#elif defined(UNDER_WIRES)
  return vec3(0.07, 0.1, 0.13) * (0.5 + brightness());
#elif defined(WIRES)
  return vec3(0.37, 0.86, 0.75) * brightness();
#else
  return CLAY * brightness();
#endif
}

void main() {
  gl_FragColor = vec4(color(), 1.0);
}
