in vec2 fill;
in vec4 weights0;
in vec4 weights1;
in vec4 weights2;
in vec4 weights3;

out vec3 worldPoint;
out vec3 viewNormal;
out vec3 fillColor;
out vec4 weights[BLOCKS];

void main() {
  worldPoint = position;
  viewNormal = normalMatrix * normal;
  // Neighbours may take their fill from different tiles, so colours are interpolated, not places.
  fillColor = mosaicAt(fill);
  weights[0] = weights0;
#if BLOCKS > 1
  weights[1] = weights1;
#endif
#if BLOCKS > 2
  weights[2] = weights2;
#endif
#if BLOCKS > 3
  weights[3] = weights3;
#endif
  gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
}
