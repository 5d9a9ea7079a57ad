// Solves (v·∇ + frequency + shift) δ = field in the elements of one level of a plane, by upwind DG
// in its weak form. δ replaces the field. The host prepends NODES, the most in an element.
//
// An element's matrix is speed · streaming + mass · ν. A workgroup takes velocities of one direction
// through one element, so it makes those two parts once.

@group(0) @binding(4) var<storage, read_write> field: array<f32>;
@group(0) @binding(5) var<storage, read> frequency: array<f32>;

// By rows, the streaming and the mass. An element with fewer nodes is padded with zeros.
var<workgroup> parts: array<vec2f, NODES * NODES>;

fn level(own: Crossing, element: u32) -> u32 {
    return links[(HEADER + own.direction) * front.elements + element];
}

// The streaming has the upwind flux through the faces that the direction enters.
fn parts_at(own: Crossing, row: u32, column: u32) -> vec2f {
    if max(row, column) >= own.nodes {
        return vec2f();
    }
    var streaming = slope(own, row, column);
    for (var face = 0u; face < own.faces; face++) {
        streaming += select(0.0, inflow(own, face) * lift(own, row, face), links[own.links + 3u * face] == column);
    }
    return vec2f(streaming, numbers[row_start(own, row) + 2u * own.nodes + column]);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
    let own = crossing(id.y, min(id.x, front.beam_len - 1u));
    for (var entry = lane; entry < NODES * NODES; entry += 64u) {
        parts[entry] = parts_at(own, entry / NODES, entry % NODES);
    }
    workgroupBarrier();
    if id.x >= front.beam_len {
        return;
    }

    // The right-hand side, which becomes δ.
    var values: array<f32, NODES>;
    var nu: array<f32, NODES>;
    @unroll(column, NODES) {
        let at = value_index(own, own.first + min(column, own.nodes - 1u));
        let source = field[at];
        nu[column] = frequency[at] + front.shift;
        @unroll(row, NODES) { values[row] += parts[row * NODES + column].y * source; }
    }
    for (var face = 0u; face < own.faces; face++) {
        let link = own.links + 3u * face;
        let speed = own.speed * inflow(own, face);
        // What an element of no earlier level sends is left to the next iteration.
        if speed > 0.0 && (links[link + 2u] == NO_SLOT || level(own, links[link + 2u]) < level(own, own.element)) {
            let flux = speed * field[value_index(own, links[link + 1u])];
            @unroll(row, NODES) { values[row] += lift(own, min(row, own.nodes - 1u), face) * flux; }
        }
    }

    // Gaussian elimination, a row at a time, so that only the upper triangle is kept. Upwinding makes
    // pivoting needless.
    var upper: array<f32, NODES * NODES>;
    @unroll(row, NODES) {
        var entries: array<f32, NODES>;
        @unroll(column, NODES) { entries[column] = dot(parts[row * NODES + column], vec2f(own.speed, nu[column])); }
        @unroll(pivot, row) {
            @unroll(column, pivot < NODES) { entries[column] -= entries[pivot] * upper[pivot * NODES + column]; }
            values[row] -= entries[pivot] * values[pivot];
        }
        let inverse = select(0.0, 1.0 / entries[row], row < own.nodes);
        @unroll(column, row < NODES) { upper[row * NODES + column] = inverse * entries[column]; }
        values[row] *= inverse;
    }
    @unroll(done, NODES) {
        let solved = values[NODES - 1u - done];
        if NODES - 1u - done < own.nodes {
            field[value_index(own, own.first + NODES - 1u - done)] = solved;
        }
        @unroll(later, done < NODES) {
            values[NODES - 1u - later] -= upper[(NODES - 1u - later) * NODES + NODES - 1u - done] * solved;
        }
    }
}
