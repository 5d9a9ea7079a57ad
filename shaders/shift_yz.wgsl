// The phase multiply and FFT along one or both axes of a plane.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(3) var<storage, read> jobs: array<ShiftYzJob>;

@compute @workgroup_size(POINTS, PLANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) lane: vec3u) {
    let job = jobs[batch.first_job + group.y];
    let seat = seat_of(group.x, lane.xy);
    // This is the same for a whole workgroup, as the barriers need.
    let first_x = seat_of(group.x, vec2u()).x;
    if first_x >= job.end_x || first_x + PLANES <= job.start_x {
        return;
    }
    let input = read_plane((group.z * batch.slots + job.input) * batch.room, job.phases, batch.sign, seat);
    let line = transform_plane(input, job.axes, batch.sign, seat.lane);
    let output = (group.z * batch.slots + job.output) * batch.room + output_start(seat);
    @unroll(i, POINTS) { slots[output + i * OUTPUT_STEP] = line[i]; }
}
