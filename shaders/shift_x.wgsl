// The phase multiply and FFT along x. One invocation holds one line.

@group(0) @binding(0) var<uniform> batch: Batch;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= PLANE {
        return;
    }
    let job = jobs[batch.first_job + id.y];
    let input = (id.z * batch.slots + job.input) * VOLUME + id.x;
    let output = (id.z * batch.slots + job.output) * VOLUME + id.x;
    var line: Line;
    @unroll(i, POINTS) { line[i] = slots[input + i * PLANE]; }
    line = transform(with_phases(line, job.table), batch.sign);
    @unroll(i, POINTS) { slots[output + i * PLANE] = line[i]; }
}
