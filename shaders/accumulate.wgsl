// Weights the Fourier modes of some carriers, and adds them to those of a gain. A weight is a polynomial in
// τ = k·σ with so many COEFFICIENTS for each |k|²: its even powers make its real part, and its odd powers its
// imaginary part.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> job: AccumulateJob;
@group(0) @binding(2) var<uniform> summands: array<Summand, PRODUCTS>;
@group(0) @binding(3) var source: Source;
@group(0) @binding(4) var earlier: Source;
@group(0) @binding(5) var sink: Sink;
@group(0) @binding(6) var<storage, read> tables: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
    let index = indices(id.x);
    let wave = vec3f(index) - select(vec3f(), vec3f(SHAPE), 2u * index >= SHAPE);
    let entry = u32(dot(wave, wave)) * COEFFICIENTS;

    var sum = vec4f();
    if job.earlier != NO_SLOT {
        sum = textureLoad(earlier, texel(batch.room, group.z, job.earlier, index), 0);
    }
    var coefficients: array<f32, COEFFICIENTS>;
    var first = 0u;
    loop {
        // Four loads in flight hide the time of each.
        var modes: array<vec4f, 4>;
        @unroll(own, 4) {
            let slot = job.first_input + min(first + own, job.inputs - 1u);
            modes[own] = textureLoad(source, texel(batch.room, group.z, slot, index), 0);
        }
        @unroll(own, 4) {
            if first + own < job.inputs {
                let summand = summands[first + own];
                if summand.new_weights != NO_SLOT {
                    @unroll(power, COEFFICIENTS) { coefficients[power] = tables[summand.new_weights + entry + power]; }
                }
                let tau = dot(wave, summand.direction);
                var weight = vec2f();
                @unroll(step, COEFFICIENTS) {
                    const power = COEFFICIENTS - 1u - step;
                    weight[power % 2u] = weight[power % 2u] * tau * tau + coefficients[power];
                }
                sum += multiply(modes[own], vec2f(weight.x, weight.y * tau));
            }
        }
        continuing {
            first += 4u;
            break if first >= job.inputs;
        }
    }
    textureStore(sink, texel(batch.room, group.z, job.output, index), sum);
}
