// Subtracts the upwind DG derivative v·∇ of the state from a rate, in a plane.

@group(0) @binding(4) var<storage, read> state: array<f32>;
@group(0) @binding(5) var<storage, read_write> rate: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= front.beam_len {
        return;
    }
    let own = crossing(id.y, id.x);
    for (var row = 0u; row < own.nodes; row++) {
        // Differences keep the derivative of a constant at exactly zero.
        let here = state[value_index(own, own.first + row)];
        var sum = 0.0;
        for (var column = 0u; column < own.nodes; column++) {
            sum += slope(own, row, column) * (state[value_index(own, own.first + column)] - here);
        }
        for (var face = 0u; face < own.faces; face++) {
            let link = own.links + 3u * face;
            let jump = state[value_index(own, own.first + links[link])] - state[value_index(own, links[link + 1u])];
            sum += lift(own, row, face) * inflow(own, face) * jump;
        }
        rate[value_index(own, own.first + row)] -= own.speed * sum;
    }
}
