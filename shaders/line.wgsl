// Multiplies one axis by a real matrix, whose `entries` the next file gives. The axis has INPUTS values
// before and POINTS after. An invocation makes a tile of 2·PAIRS outputs of one line, and as many of the
// matrix's mirror image: the sums of the line's own images give U, their differences give V, and the
// two results are U ± V.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> jobs: array<LineJob, JOBS>;
@group(0) @binding(2) var<uniform> block: array<vec4f, BLOCK_VECTORS>;
@group(0) @binding(3) var source: Source;
@group(0) @binding(4) var sink: Sink;

// Jobs differ in size, so their workgroups are numbered in one row, which this bisects.
fn job_of(group: u32) -> LineJob {
    var index = 0u;
    @unroll(bit, JOB_BITS) {
        let next = min(index + (JOBS >> (bit + 1u)), batch.jobs - 1u);
        index = select(index, next, jobs[next].first_group <= group);
    }
    return jobs[index];
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let job = job_of(group.x);
    let line = (group.x - job.first_group) / job.tiles * 64u + lane;
    if line >= job.lines {
        return;
    }
    let first_output = job.first_output + (group.x - job.first_group) % job.tiles * 2u * PAIRS;
    let start = job.origin + line % job.run * job.next_line + line / job.run * job.next_run;
    let input = start + texel(batch.room, group.z, job.input, vec3u());
    var even: array<mat2x4f, PAIRS>;
    var odd: array<mat2x4f, PAIRS>;
    @unroll(point, HALF_INPUTS) {
        let low = textureLoad(source, input + point * job.step);
        let high = textureLoad(source, input + (INPUTS - 1u - point) * job.step);
        let sum = low + high;
        let difference = low - high;
        @unroll(pair, PAIRS) {
            let own = entries(job.table, first_output / 2u, point, pair);
            even[pair] += mat2x4f(own.x * sum, own.y * sum);
            odd[pair] += mat2x4f(own.z * difference, own.w * difference);
        }
    }
    let forward = start + texel(batch.room, group.z, job.forward, vec3u());
    let backward = start + texel(batch.room, group.z, job.backward, vec3u()) + (POINTS - 1u) * job.step;
    @unroll(pair, PAIRS) {
        @unroll(own, 2) {
            let output = first_output + 2u * pair + own;
            let is_wanted = (output >= job.wanted.x) & (output < job.wanted.y);
            if is_wanted & (job.forward != NO_SLOT) {
                textureStore(sink, forward + output * job.step, even[pair][own] + odd[pair][own]);
            }
            if is_wanted & (job.backward != NO_SLOT) {
                textureStore(sink, backward - output * job.step, even[pair][own] - odd[pair][own]);
            }
        }
    }
}
