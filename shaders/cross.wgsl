// Solves (v·∇ + frequency + shift) δ = field in the elements of one level of a plane, by upwind DG
// in its weak form. δ replaces the field. The host prepends NODES, the most in an element.

@group(0) @binding(4) var<storage, read_write> field: array<f32>;
@group(0) @binding(5) var<storage, read> frequency: array<f32>;

const WIDTH = NODES + 1u;

fn level(own: Crossing, element: u32) -> u32 {
    return links[(HEADER + own.direction) * front.elements + element];
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= front.count * front.beam_len {
        return;
    }
    let own = crossing(id.x);
    // By rows, with the right-hand side in the column NODES.
    var system: array<f32, NODES * WIDTH>;
    for (var column = 0u; column < own.nodes; column++) {
        let at = value_index(own, own.first + column);
        let nu = frequency[at] + front.shift;
        let source = field[at];
        for (var row = 0u; row < own.nodes; row++) {
            let mass = numbers[row_start(own, row) + 2u * own.nodes + column];
            system[row * WIDTH + column] = slope(own, row, column) + mass * nu;
            system[row * WIDTH + NODES] += mass * source;
        }
    }
    for (var face = 0u; face < own.faces; face++) {
        let speed = inflow(own, face);
        if speed > 0.0 {
            let link = own.links + 3u * face;
            let column = links[link];
            // What an element of no earlier level sends is left to the next iteration.
            var beyond = 0.0;
            if links[link + 2u] == NO_SLOT || level(own, links[link + 2u]) < level(own, own.element) {
                beyond = field[value_index(own, links[link + 1u])];
            }
            for (var row = 0u; row < own.nodes; row++) {
                let weight = speed * lift(own, row, face);
                system[row * WIDTH + column] += weight;
                system[row * WIDTH + NODES] += weight * beyond;
            }
        }
    }

    // Gaussian elimination. Upwinding makes pivoting needless.
    for (var pivot = 0u; pivot < own.nodes; pivot++) {
        let inverse = 1.0 / system[pivot * WIDTH + pivot];
        for (var row = pivot + 1u; row < own.nodes; row++) {
            let factor = system[row * WIDTH + pivot] * inverse;
            for (var column = pivot + 1u; column < own.nodes; column++) {
                system[row * WIDTH + column] -= factor * system[pivot * WIDTH + column];
            }
            system[row * WIDTH + NODES] -= factor * system[pivot * WIDTH + NODES];
        }
    }
    for (var done = 0u; done < own.nodes; done++) {
        let row = own.nodes - 1u - done;
        var sum = system[row * WIDTH + NODES];
        for (var column = row + 1u; column < own.nodes; column++) {
            sum -= system[row * WIDTH + column] * system[column * WIDTH + NODES];
        }
        let value = sum / system[row * WIDTH + row];
        system[row * WIDTH + NODES] = value;
        field[value_index(own, own.first + row)] = value;
    }
}
