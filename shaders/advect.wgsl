// Subtracts the upwind DG derivative v_x ∂ₓ of the state from a rate.

@group(0) @binding(4) var<storage, read_write> rate: array<f32>;
@group(0) @binding(5) var<storage, read> state: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let velocity = id.y * walk.kept + id.x;
    let speed = walk.heading * speeds[id.y];
    if speed <= 0.0 || id.x >= walk.kept {
        return;
    }
    var upwind = carried[velocity].x;
    for (var element = 0u; element < arrayLength(&widths); element++) {
        var values: array<f32, ORDER>;
        @unroll(k, ORDER) { values[k] = state[downwind(velocity, element * ORDER + k)]; }
        let scale = speed / width(element);
        @unroll(k, ORDER) {
            // Differences keep the derivative of a constant at exactly zero.
            var slope = select(0.0, LIFT * (values[0] - upwind), k == 0u);
            @unroll(l, ORDER) { slope += DERIVATIVE[k * ORDER + l] * (values[l] - values[k]); }
            rate[downwind(velocity, element * ORDER + k)] -= scale * slope;
        }
        upwind = values[ORDER - 1u];
    }
    carried[velocity].x = upwind;
}
