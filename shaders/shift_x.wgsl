// The phase multiply and FFT along x. One invocation holds one line, or one part of it.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(3) var<storage, read> jobs: array<ShiftXJob>;

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let column = group.x / FOLD * 64u + lane;
    if column >= PLANE {
        return;
    }
    let job = jobs[batch.first_job + group.y];
    let part = group.x % FOLD;
    let input = (group.z * batch.slots + job.input) * batch.room + column;
    var line: Line;
    @unroll(i, POINTS) {
        line[i] = times(slots[input + i * PLANE], phase(job.phases, i));
        if FOLD == 2u {
            let high = times(slots[input + (i + POINTS) * PLANE], phase(job.phases, i + POINTS));
            line[i] = fold(line[i], high, i, part, batch.sign);
        }
    }
    line = transform(line, batch.sign);
    let output = (group.z * batch.slots + job.output) * batch.room + part * PLANE + column;
    @unroll(i, POINTS) { slots[output + i * FOLD * PLANE] = line[i]; }
}
