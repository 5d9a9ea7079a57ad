// Shifts one axis by a component of the relative velocity ρσ: a forward FFT, the phase multiply and an
// inverse FFT. The conjugate phases give the opposite shift from the same modes.

@group(0) @binding(2) var source: Source;
@group(0) @binding(3) var sink: Sink;
@group(0) @binding(4) var<storage, read> phases: array<vec2f>;

var<workgroup> work: array<vec4f, LINES * POINTS>;

@compute @workgroup_size(LINES, LONG)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) lane: vec3u) {
    let job = job_of(group.x);
    let line = (group.x - job.first_group) * LINES + lane.x;
    let part = lane.y;
    let has_values = line < job.lines;
    let has_modes = has_values & (part < SHORT);
    if has_values {
        let input = line_start(job, line, group.z, job.input);
        var values: array<vec4f, SHORT>;
        @unroll(j, SHORT) { values[j] = textureLoad(source, input + (part + LONG * j) * job.step, 0); }
        begin_forward(values, part, lane.x);
    }
    workgroupBarrier();
    var modes: array<vec4f, LONG>;
    if has_modes {
        modes = finish_forward(part, lane.x);
    }
    @unroll(way, 2) {
        let slot = select(job.forward, job.backward, way == 1u);
        if slot != NO_SLOT {
            workgroupBarrier();
            if has_modes {
                var shifted: array<vec4f, LONG>;
                @unroll(j, LONG) {
                    let phase = phases[job.table + part + SHORT * j];
                    shifted[j] = multiply(modes[j], vec2f(phase.x, select(phase.y, -phase.y, way == 1u)));
                }
                begin_inverse(shifted, part, lane.x);
            }
            workgroupBarrier();
            if has_values {
                let output = line_start(job, line, group.z, slot);
                let wanted = select(job.wanted, POINTS - job.wanted.yx, way == 1u);
                let values = finish_inverse(part, lane.x);
                @unroll(j, SHORT) {
                    let point = part + LONG * j;
                    if (point >= wanted.x) & (point < wanted.y) {
                        textureStore(sink, output + point * job.step, values[j]);
                    }
                }
            }
        }
    }
}
