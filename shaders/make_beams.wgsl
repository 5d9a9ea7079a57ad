// Makes some beams of one species from the modes: M minus the reference, the gain with its defect, and ν.
// An invocation takes one row at one node.

@group(0) @binding(0) var<uniform> beams: Beams;
// For each row (ξx, ξy, the reference's factor, its weight), and then its monomials, four at a time. Before
// those, for each quartet of a row: ξz, the reference's factors, the weights, and each monomial.
@group(0) @binding(1) var<storage, read> grid: array<vec4f>;
// For each node: the Maxwellian's (mean, β); (A, B, its patch, 0); what its factors of a row differ by from
// the reference's; and the gain's table, whose coefficients include the peak.
@group(0) @binding(2) var<storage, read> nodes: array<vec4f>;
// For each node and each of these rows, what its factor differs by.
@group(0) @binding(3) var<storage, read> listed: array<f32>;
// A slot for each patch.
@group(0) @binding(4) var<storage, read> defect: array<vec4f>;
@group(0) @binding(5) var<storage, read_write> equilibrium: array<vec4f>;
@group(0) @binding(6) var<storage, read_write> gain: array<vec4f>;
@group(0) @binding(7) var<storage, read_write> frequency: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= beams.rows {
        return;
    }
    let node = beams.first_node + id.y;
    let own = node * (2u + beams.quartets + beams.monomials * beams.groups);
    let shape = nodes[own];
    let law = nodes[own + 1u];
    let row = row_place(beams, id.x);

    var low = vec4f();
    var high = vec4f();
    for (var monomial = 0u; monomial < beams.monomials; monomial++) {
        let value = dot(grid[row + 1u + monomial / 4u], lane_of(monomial));
        let at = own + 2u + beams.quartets + monomial * beams.groups;
        low += value * nodes[at];
        high += value * nodes[at + beams.groups - 1u];
    }
    let in_plane = grid[row].xy - shape.xy;
    let change = listed[node * beams.rows + id.x];
    for (var quartet = 0u; quartet < beams.quartets; quartet++) {
        let point = quartet_place(beams, quartet);
        var polynomial = mat4x4f(grid[point + 3u], grid[point + 4u], grid[point + 5u], grid[point + 6u]) * low;
        if beams.groups > 1u {
            polynomial += mat4x4f(grid[point + 7u], grid[point + 8u], grid[point + 9u], grid[point + 10u]) * high;
        }
        let across = grid[point] - shape.z;
        let squares = dot(in_plane, in_plane) + across * across;
        let place = id.x * beams.quartets + quartet;
        let at = node * beams.stride + place;
        // As in deviate.wgsl, this keeps its relative precision however small it is.
        let of_row = nodes[own + 2u + quartet];
        equilibrium[at] = change * (grid[point + 1u] + of_row) + grid[row].z * of_row;
        gain[at] = exp(-shape.w * squares) * polynomial + defect[u32(law.z) * beams.stride + place];
        frequency[at] = sqrt(law.x + law.y * squares);
    }
}
