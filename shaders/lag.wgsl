// A beam that feeds an element from a later one needs the last sweep's d there. So the sweep starts from
// that d at those nodes, and solves for the rest.

@group(0) @binding(0) var<uniform> lag: Lag;
// Where each lagged run of values starts in a work space.
@group(0) @binding(1) var<storage, read> places: array<u32>;
@group(0) @binding(2) var<storage, read> frequency: array<f32>;
@group(0) @binding(3) var<storage, read_write> lagged: array<f32>;
@group(0) @binding(4) var<storage, read_write> state: array<f32>;
// The rate before the sweep, and its result after it.
@group(0) @binding(5) var<storage, read_write> rate: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= lag.length {
        return;
    }
    let own = (lag.first + id.y) * lag.length + id.x;
    let at = places[lag.first + id.y] + id.x;
    if lag.is_solved == 0u {
        state[at] += lagged[own];
        rate[at] -= frequency[at] * lagged[own];
    } else {
        rate[at] += lagged[own];
        lagged[own] = rate[at];
    }
}
