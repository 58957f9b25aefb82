// Comes before both of the performer's shaders.

uniform sampler2D mosaic; // RGB, or with PLANAR only the luma.
uniform sampler2D chroma;

vec3 mosaicAt(vec2 place) {
  vec3 color = textureLod(mosaic, place, 0.0).rgb;
#ifdef PLANAR
  vec2 c = textureLod(chroma, place, 0.0).rg - 128.0 / 255.0;
  color = color.r + vec3(1.402 * c.y, -0.344136 * c.x - 0.714136 * c.y, 1.772 * c.x);
#endif
  return clamp(color, 0.0, 1.0);
}
