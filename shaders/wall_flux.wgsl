// Sums the flux that each plane of constant ξ_x carries out of the slab.

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let plane = group.y * ALONG + group.x;
    var sum = vec4f();
    for (var point = lane; point < PLANE; point += 64u) {
        let exit = exits[plane * PLANE + point];
        sum += vec4f(exit.x, 0.0, 0.0, 0.0) + vec4f(exit.y * entry(group.y, group.x, point), 0.0);
    }
    sum = workgroup_sum(sum, lane);
    if lane == 0u {
        fluxes[plane] = abs(planes[plane].x) * sum;
    }
}
