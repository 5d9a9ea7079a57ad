// Solves (v_x ∂ₓ + frequency + shift) δ = field by upwind DG, one small system per element.
// A first walk finds what leaves as a function of what enters; a second one stores δ.

@group(0) @binding(4) var<storage, read_write> field: array<f32>;
@group(0) @binding(5) var<storage, read> frequency: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let velocity = id.y * walk.kept + id.x;
    let speed = walk.heading * speeds[id.y];
    if speed <= 0.0 || id.x >= walk.kept {
        return;
    }
    var upwind = carried[velocity];
    for (var element = 0u; element < arrayLength(&widths); element++) {
        let scale = speed / width(element);
        var system: array<array<f32, ORDER>, ORDER>;
        var sides: array<vec2f, ORDER>;
        @unroll(k, ORDER) {
            let point = downwind(velocity, element * ORDER + k);
            @unroll(l, ORDER) { system[k][l] = scale * DERIVATIVE[k * ORDER + l]; }
            system[k][k] += frequency[point] + walk.shift;
            sides[k] = vec2f(field[point], 0.0);
        }
        system[0][0] += scale * LIFT;
        sides[0] += scale * LIFT * upwind;
        // Gauss–Jordan elimination. Upwinding makes pivoting needless.
        @unroll(pivot, ORDER) {
            let inverse = 1.0 / system[pivot][pivot];
            sides[pivot] *= inverse;
            @unroll(l, ORDER) { system[pivot][l] *= inverse; }
            @unroll(k, ORDER) {
                if k != pivot {
                    let factor = system[k][pivot];
                    sides[k] -= factor * sides[pivot];
                    @unroll(l, ORDER) { system[k][l] -= factor * system[pivot][l]; }
                }
            }
        }
        if walk.stores != 0u {
            @unroll(k, ORDER) { field[downwind(velocity, element * ORDER + k)] = sides[k].x; }
        }
        upwind = sides[ORDER - 1u];
    }
    carried[velocity] = upwind;
}
