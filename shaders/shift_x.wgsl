// The phase multiply and FFT along x. One invocation holds one line, and shifts it for each of
// a run of jobs.

@group(0) @binding(0) var<uniform> batch: Batch;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= PLANE {
        return;
    }
    let job = jobs[batch.first_job + id.y];
    let column = id.z * batch.slots * VOLUME + id.x;
    var source: Line;
    @unroll(i, POINTS) { source[i] = slots[column + job.input * VOLUME + i * PLANE]; }
    for (var index = job.first; index < job.first + job.count; index++) {
        let part = jobs[index];
        let line = transform(with_phases(source, part.table), batch.sign);
        @unroll(i, POINTS) { slots[column + part.output * VOLUME + i * PLANE] = line[i]; }
    }
}
