// The phase multiply and FFT along both axes of a plane, which comes out transposed: values are
// stored as [x][y][z] and spectra as [k_x][k_z][k_y].

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<storage, read> jobs: array<Job>;
@group(0) @binding(2) var<storage, read> tables: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> slots: array<vec2f>;

@compute @workgroup_size(ACROSS, PLANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) lane: vec3u) {
    let job = jobs[batch.first_job + group.y];
    if is_needed(group.x, job.start, job.end) {
        let column = group.z * batch.slots * VOLUME + (group.x * PLANES + lane.y) * PLANE + lane.x;
        var line: Line;
        @unroll(i, POINTS) { line[i] = slots[column + job.input * VOLUME + i * ACROSS]; }
        line = shift(line, job.table, batch.sign);
        line = shift(transpose_lines(line, lane.x, lane.y), job.fast_table, batch.sign);
        @unroll(i, POINTS) { slots[column + job.output * VOLUME + i * ACROSS] = line[i]; }
    }
}
