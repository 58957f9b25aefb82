// A grid of half metres that fades with distance, and a soft shadow under each performer.

in vec2 place;

uniform vec2 center;
uniform float radius;
uniform vec4 shadows[MOST_SHADOWS]; // The centre and the half sizes.
uniform int shadowCount;

void main() {
  vec2 cells = 2.0 * place;
  vec2 pixelsToLine = abs(fract(cells - 0.5) - 0.5) / fwidth(cells);
  float line = 1.0 - min(min(pixelsToLine.x, pixelsToLine.y), 1.0);
  float fade = 1.0 - smoothstep(0.15 * radius, radius, distance(place, center));
  float light = fade * (0.07 + 0.13 * line);

  float shade = 0.0;
  for (int i = 0; i < shadowCount; ++i) {
    vec2 offset = (place - shadows[i].xy) / shadows[i].zw;
    shade = max(shade, 0.55 * exp(-1.6 * dot(offset, offset)));
  }
  light *= 1.0 - shade;
  gl_FragColor = vec4(vec3(0.72, 0.82, 0.95) * light, light + shade);
}
