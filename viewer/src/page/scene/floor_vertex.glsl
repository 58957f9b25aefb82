out vec2 place;

uniform vec2 center;
uniform float radius;

void main() {
  place = center + radius * position.xz;
  gl_Position = projectionMatrix * modelViewMatrix * vec4(place.x, 0.0, place.y, 1.0);
}
