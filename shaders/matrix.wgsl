// Takes one axis to another box or grid by a real matrix, from INPUTS values to POINTS. An invocation makes
// a tile of 2·PAIRS outputs of one line, and as many of the matrix's mirror image: the sums of the line's
// own images give U, their differences give V, and the two results are U ± V. Where U and V are the
// cosine and sine transforms, U ∓ iV are the Fourier modes ±k, in the order of an FFT.

// For each input and pair of outputs: their entries for U, and then those for V.
@group(0) @binding(2) var<uniform> block: array<vec4f, BLOCK_VECTORS>;
@group(0) @binding(3) var source: Source;
@group(0) @binding(4) var sink: Sink;

@compute @workgroup_size(LINES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let job = job_of(group.x);
    let line = (group.x - job.first_group) / job.tiles * LINES + lane;
    if line >= job.lines {
        return;
    }
    let first_output = job.first_output + (group.x - job.first_group) % job.tiles * 2u * PAIRS;
    let input = line_start(job, line, group.z, job.input);
    var even: array<mat2x4f, PAIRS>;
    var odd: array<mat2x4f, PAIRS>;
    @unroll(point, HALF_INPUTS) {
        let low = textureLoad(source, input + point * job.step, 0);
        let high = textureLoad(source, input + (INPUTS - 1u - point) * job.step, 0);
        let sum = low + high;
        let difference = low - high;
        @unroll(pair, PAIRS) {
            let entries = block[job.table + first_output / 2u + (point * POINTS / 2u + pair)];
            even[pair] += mat2x4f(entries.x * sum, entries.y * sum);
            odd[pair] += mat2x4f(entries.z * difference, entries.w * difference);
        }
    }
    let forward = line_start(job, line, group.z, job.forward);
    let backward = line_start(job, line, group.z, job.backward);
    let to_modes = job.to_modes != 0u;
    @unroll(pair, PAIRS) {
        @unroll(own, 2) {
            let output = first_output + 2u * pair + own;
            let is_wanted = (output >= job.wanted.x) & (output < job.wanted.y);
            let v = select(odd[pair][own], -times_i(odd[pair][own]), to_modes);
            // Mode zero is its own opposite, so its twin fills the Nyquist mode, which is dropped later.
            let opposite = select(POINTS - output, POINTS / 2u, output == 0u);
            let image = select(POINTS - 1u - output, opposite, to_modes);
            if is_wanted & (job.forward != NO_SLOT) {
                textureStore(sink, forward + output * job.step, even[pair][own] + v);
            }
            if is_wanted & (job.backward != NO_SLOT) {
                textureStore(sink, backward + image * job.step, even[pair][own] - v);
            }
        }
    }
}
