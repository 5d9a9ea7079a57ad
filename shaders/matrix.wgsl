// Multiplies the slowest axis by a real matrix and makes it the fastest, so that three passes act
// on all axes and restore their order. This moves values between boxes of different widths, and
// to and from the modes of the loss term. One invocation makes four outputs on each of four lines.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<storage, read> jobs: array<Job>;
@group(0) @binding(2) var<storage, read> tables: array<vec4f>;
// Two neighbouring points in each entry.
@group(0) @binding(3) var<storage, read_write> slots: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= VOLUME / 16u {
        return;
    }
    let job = jobs[batch.first_job + id.y];
    let tiles = batch.points / 4u;
    let tile = id.x % tiles;
    let lines = id.x / tiles;
    let stride = VOLUME / 2u / batch.points;
    let input = (id.z * batch.slots + job.input) * (VOLUME / 2u) + 2u * lines;
    var re: array<vec4f, 4>;
    var im: array<vec4f, 4>;
    for (var point = 0u; point < batch.points; point++) {
        let entries = tables[job.table + point * tiles + tile];
        @unroll(pair, 2) {
            let values = slots[input + point * stride + pair];
            re[2u * pair] += values.x * entries;
            im[2u * pair] += values.y * entries;
            re[2u * pair + 1u] += values.z * entries;
            im[2u * pair + 1u] += values.w * entries;
        }
    }
    @unroll(line, 4) {
        let output = (id.z * batch.slots + job.output) * (VOLUME / 2u) + 2u * ((4u * lines + line) * tiles + tile);
        slots[output] = vec4f(re[line].x, im[line].x, re[line].y, im[line].y);
        slots[output + 1u] = vec4f(re[line].z, im[line].z, re[line].w, im[line].w);
    }
}
