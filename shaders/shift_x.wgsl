// The phase multiply and FFT along x. One invocation holds one line, and shifts it several times.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(3) var<storage, read> jobs: array<ShiftXJob>;
@group(0) @binding(4) var<storage, read> shifts: array<Shift>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= PLANE {
        return;
    }
    let job = jobs[batch.first_job + id.y];
    let column = id.z * batch.slots * VOLUME + id.x;
    var source: Line;
    @unroll(i, POINTS) { source[i] = slots[column + job.input * VOLUME + i * PLANE]; }
    for (var index = job.first_shift; index < job.first_shift + job.shifts; index++) {
        let shift = shifts[index];
        let line = transform(with_phases(source, shift.phases), batch.sign);
        @unroll(i, POINTS) { slots[column + shift.output * VOLUME + i * PLANE] = line[i]; }
    }
}
