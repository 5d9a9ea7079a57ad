// Weights the spectra of some carriers, and adds them to a gain spectrum. A weight is a polynomial in
// τ = k·σ with so many COEFFICIENTS for each |k|²: its even powers make the real part and its odd
// powers the imaginary part.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> summands: array<Summand, PRODUCTS>;
@group(0) @binding(2) var<storage, read_write> slots: array<vec2f>;
@group(0) @binding(3) var<storage, read> jobs: array<AccumulateJob>;
@group(0) @binding(4) var<storage, read> tables: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
    let job = jobs[batch.first_job + group.y];
    let point = group.z * batch.slots * batch.room + id.x;
    let own = indices(id.x);
    let wave = vec3i(wave_number(ALONG, own.x), wave_number(ACROSS, own.z), wave_number(ACROSS, own.y));
    let entry = u32(dot(wave, wave)) * COEFFICIENTS;

    var sum = vec2f();
    if job.continues != 0u {
        sum = slots[point + job.output * batch.room];
    }
    var coefficients: array<f32, COEFFICIENTS>;
    var index = 0u;
    loop {
        let summand = summands[index];
        if summand.new_weights != NO_SLOT {
            @unroll(power, COEFFICIENTS) { coefficients[power] = tables[summand.new_weights + entry + power]; }
        }
        let tau = dot(vec3f(wave), summand.direction);
        var weight = vec2f();
        @unroll(step, COEFFICIENTS) {
            const power = COEFFICIENTS - 1u - step;
            weight[power % 2u] = weight[power % 2u] * tau * tau + coefficients[power];
        }
        let value = slots[point + (job.first_input + index) * batch.room];
        sum += times(value, vec2f(weight.x, weight.y * tau));
        continuing {
            index++;
            break if index >= job.inputs;
        }
    }
    slots[point + job.output * batch.room] = sum;
}
