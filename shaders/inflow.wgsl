// Solves for the fluxes leaving at both ends, and sets what each velocity enters with.

@group(0) @binding(5) var<storage, read_write> entries: array<vec2f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let velocity = id.y * VOLUME + id.x;
    if walk.periodic != 0u {
        entries[velocity] = vec2f(exits[velocity].x / (1.0 - exits[velocity].y), 0.0);
        return;
    }
    var left = vec4f();
    var right = vec4f();
    for (var plane = id.y * ALONG; plane < (id.y + 1u) * ALONG; plane++) {
        if planes[plane].x > 0.0 {
            right += fluxes[plane];
        } else {
            left += fluxes[plane];
        }
    }
    let determinant = (1.0 - left.y) * (1.0 - right.z) - left.z * right.y;
    let leaving = vec2f((1.0 - right.z) * left.x + left.z * right.x, right.y * left.x + (1.0 - left.y) * right.x);
    let value = dot(entry(id.y, id.x / PLANE, id.x % PLANE), vec3f(1.0, leaving / determinant));
    entries[velocity] = vec2f(value, 0.0);
}
