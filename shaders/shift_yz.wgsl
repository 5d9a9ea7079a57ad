// The phase multiply and FFT along one or both axes of a plane.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(3) var<storage, read> jobs: array<ShiftYzJob>;

@compute @workgroup_size(ACROSS, PLANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) lane: vec3u) {
    let job = jobs[batch.first_job + group.y];
    let column = group.z * batch.slots * VOLUME + (group.x * PLANES + lane.y) * PLANE + lane.x;
    var line: Line;
    @unroll(i, POINTS) { line[i] = slots[column + job.input * VOLUME + i * ACROSS]; }
    line = shift_plane(line, vec2u(job.phases), job.axes, batch.sign, lane.xy);
    @unroll(i, POINTS) { slots[column + job.output * VOLUME + i * ACROSS] = line[i]; }
}
