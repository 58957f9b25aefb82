out vec2 place;

uniform float radius;

void main() {
  place = radius * position.xz;
  gl_Position = projectionMatrix * modelViewMatrix * vec4(place.x, 0.0, place.y, 1.0);
}
