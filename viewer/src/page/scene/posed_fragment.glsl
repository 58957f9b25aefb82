// A stored mesh in its own colours, which stay in sRGB. Two that fade into each other share the
// pixels, so that neither needs to be drawn before the other.

in vec2 place;

uniform sampler2D colors;
uniform vec2 share; // The pixels whose noise is within this range are drawn.

void main() {
  // Interleaved gradient noise (Jimenez 2014).
  float noise = fract(52.9829189 * fract(dot(gl_FragCoord.xy, vec2(0.06711056, 0.00583715))));
  if (noise < share.x || noise >= share.y) discard;
  gl_FragColor = vec4(textureLod(colors, place, 0.0).rgb, 1.0);
}
