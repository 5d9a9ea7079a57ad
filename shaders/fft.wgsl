// Transforms one axis. A job with a table multiplies modes by those phases, and takes them back to values.

@group(0) @binding(2) var source: Source;
@group(0) @binding(3) var sink: Sink;
@group(0) @binding(4) var<storage, read> phases: array<vec2f>;

var<workgroup> work: array<vec4f, LINES * POINTS>;

@compute @workgroup_size(LINES, LONG)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) lane: vec3u) {
    let job = job_of(group.x);
    let line = (group.x - job.first_group) * LINES + lane.x;
    let part = lane.y;
    let is_inverse = job.table != NO_SLOT;
    if line < job.lines {
        let input = line_start(job, line, group.z, job.input);
        var values: array<vec4f, SHORT>;
        @unroll(j, SHORT) { values[j] = textureLoad(source, input + (part + LONG * j) * job.step, 0); }
        if is_inverse {
            @unroll(j, SHORT) { values[j] = multiply(values[j], phases[job.table + part + LONG * j]); }
        }
        begin_forward(values, part, lane.x);
    }
    workgroupBarrier();
    if (line < job.lines) & (part < SHORT) {
        let output = line_start(job, line, group.z, job.forward);
        let results = finish_forward(part, lane.x);
        @unroll(j, LONG) {
            let index = part + SHORT * j;
            let place = select(index, POINTS - index, is_inverse & (index > 0u));
            textureStore(sink, output + place * job.step, results[j]);
        }
    }
}
