// Multiplies one axis by a real matrix. This shifts a light species, and moves values between boxes and
// grids, and to and from the modes of the loss term. The axis has INPUTS values before and POINTS after.
// An invocation makes 2·PAIRS outputs of one line, and as many of the matrix's mirror image: the sums
// of the line's own images give U, their differences give V, and the two results are U ± V.

@group(0) @binding(0) var<uniform> batch: Batch;
// For each of those sums and each pair of outputs: their entries for U, and then those for V.
@group(0) @binding(1) var<uniform> block: array<vec4f, BLOCK_VECTORS>;
@group(0) @binding(2) var<storage, read_write> slots: array<vec2f>;
@group(0) @binding(3) var<storage, read> jobs: array<MatrixJob>;

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let job = jobs[batch.first_job + group.y];
    let line = 64u * group.x + lane;
    if line >= job.lines {
        return;
    }
    let slower = line / job.step * job.step;
    let first = group.z * batch.slots * batch.room + line - slower;
    let input = first + job.input * batch.room + slower * INPUTS;
    var even: array<vec4f, PAIRS>;
    var odd: array<vec4f, PAIRS>;
    var point = 0u;
    loop {
        let low = slots[input + point * job.step];
        let high = slots[input + (INPUTS - 1u - point) * job.step];
        @unroll(pair, PAIRS) {
            let entries = block[job.matrix + (point * POINTS + job.first_output) / 2u + pair];
            even[pair] += entries.xxyy * (low + high).xyxy;
            odd[pair] += entries.zzww * (low - high).xyxy;
        }
        continuing {
            point++;
            break if point >= INPUTS / 2u;
        }
    }
    let output = first + slower * POINTS;
    if job.forward != NO_SLOT {
        let start = output + job.forward * batch.room + job.first_output * job.step;
        @unroll(pair, PAIRS) {
            let values = even[pair] + odd[pair];
            slots[start + 2u * pair * job.step] = values.xy;
            slots[start + (2u * pair + 1u) * job.step] = values.zw;
        }
    }
    if job.backward != NO_SLOT {
        let start = output + job.backward * batch.room + (POINTS - 1u - job.first_output) * job.step;
        @unroll(pair, PAIRS) {
            let values = even[pair] - odd[pair];
            slots[start - 2u * pair * job.step] = values.xy;
            slots[start - (2u * pair + 1u) * job.step] = values.zw;
        }
    }
}
