// Adds what some beams of one species give to the integrals of d and of ν d. An invocation takes one
// monomial of the list at one node.

@group(0) @binding(0) var<uniform> beams: Beams;
// As in make_beams.wgsl.
@group(0) @binding(1) var<storage, read> grid: array<vec4f>;
@group(0) @binding(2) var<storage, read> deviation: array<vec4f>;
@group(0) @binding(3) var<storage, read> frequency: array<vec4f>;
// For each node, the table of d and then that of ν d.
@group(0) @binding(4) var<storage, read_write> sums: array<vec4f>;

// Terms are summed in runs of this length, which keeps the rounding of a long sum small.
const RUN = 32u;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= beams.monomials {
        return;
    }
    let node = beams.first_node + id.y;
    let table = beams.monomials * beams.groups;
    for (var quartet = 0u; quartet < beams.quartets; quartet++) {
        var plain = vec4f();
        var lost = vec4f();
        for (var start = 0u; start < beams.rows; start += RUN) {
            var plain_part = vec4f();
            var lost_part = vec4f();
            for (var own = start; own < min(start + RUN, beams.rows); own++) {
                let row = row_place(beams, own);
                let at = node * beams.stride + own * beams.quartets + quartet;
                let term = grid[row].w * dot(grid[row + 1u + id.x / 4u], lane_of(id.x)) * deviation[at];
                plain_part += term;
                lost_part += term * frequency[at];
            }
            plain += plain_part;
            lost += lost_part;
        }
        let point = quartet_place(beams, quartet);
        for (var group = 0u; group < beams.groups; group++) {
            let first = point + 3u + 4u * group;
            let monomials = mat4x4f(grid[first], grid[first + 1u], grid[first + 2u], grid[first + 3u]);
            let at = 2u * node * table + id.x * beams.groups + group;
            let adds = beams.adds != 0u || quartet > 0u;
            sums[at] = select(vec4f(), sums[at], adds) + (plain * grid[point + 2u]) * monomials;
            sums[at + table] = select(vec4f(), sums[at + table], adds) + (lost * grid[point + 2u]) * monomials;
        }
    }
}
