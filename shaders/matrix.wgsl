// Multiplies the slowest axis by a real matrix and makes it the fastest, so that three passes act
// on all axes and restore their order. This moves values between boxes and grids, and
// to and from the modes of the loss term. The axis has INPUTS values before and POINTS after, and one
// invocation makes 4·QUADS outputs on each of four lines.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<storage, read> jobs: array<MatrixJob>;
@group(0) @binding(2) var<storage, read> tables: array<vec4f>;
// Two neighbouring points in each entry.
@group(0) @binding(3) var<storage, read_write> slots: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    const TILES = POINTS / (4u * QUADS);
    let job = jobs[batch.first_job + id.y];
    if id.x >= job.lines / 4u * TILES {
        return;
    }
    let tile = id.x % TILES;
    let lines = id.x / TILES;
    let input = (id.z * batch.slots + job.input) * (batch.room / 2u) + 2u * lines;
    var re: array<array<vec4f, QUADS>, 4>;
    var im: array<array<vec4f, QUADS>, 4>;
    for (var point = 0u; point < INPUTS; point++) {
        let low = slots[input + point * (job.lines / 2u)];
        let high = slots[input + point * (job.lines / 2u) + 1u];
        let values = array(low.xy, low.zw, high.xy, high.zw);
        @unroll(quad, QUADS) {
            let entries = tables[job.matrix + (point * TILES + tile) * QUADS + quad];
            @unroll(line, 4) {
                re[line][quad] += values[line].x * entries;
                im[line][quad] += values[line].y * entries;
            }
        }
    }
    let output = (id.z * batch.slots + job.output) * (batch.room / 2u) + 2u * QUADS * tile;
    @unroll(line, 4) {
        @unroll(quad, QUADS) {
            let at = output + (4u * lines + line) * (POINTS / 2u) + 2u * quad;
            slots[at] = vec4f(re[line][quad].xy, im[line][quad].xy).xzyw;
            slots[at + 1u] = vec4f(re[line][quad].zw, im[line][quad].zw).xzyw;
        }
    }
}
