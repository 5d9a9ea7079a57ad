// Weights the modes of some carriers, and adds them to those of a gain. A weight is a polynomial in
// τ = k·σ with so many COEFFICIENTS for each |k|²: its even powers make the real part of the Fourier
// weight, and its odd powers the imaginary part. An invocation takes a wave vector and its mirror images.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> job: AccumulateJob;
@group(0) @binding(2) var<uniform> summands: array<Summand, PRODUCTS>;
@group(0) @binding(3) var source: Source;
@group(0) @binding(4) var earlier: Source;
@group(0) @binding(5) var sink: Sink;
@group(0) @binding(6) var<storage, read> tables: array<f32>;

const HALF = vec3u(ALONG, ACROSS, ACROSS) / 2u;

// Each bit of an image's number reverses one axis.
fn reversed(image: u32) -> vec3<bool> {
    return (vec3u(image) & vec3u(1u, 2u, 4u)) != vec3u();
}

fn place(wave: vec3u, image: u32) -> vec3u {
    return select(HALF + wave, HALF - 1u - wave, reversed(image));
}

// A slot holds the modes cas(k_x x) cas(k_y y) cas(k_z z), where cas = cos + sin. This gives one of the
// modes cas(k·ξ) from those, and one of those from these.
fn recast(modes: array<vec4f, 8>) -> array<vec4f, 8> {
    var result: array<vec4f, 8>;
    @unroll(i, 8) { result[i] = 0.5 * (modes[i ^ 1u] + modes[i ^ 2u] + (modes[i ^ 4u] - modes[i ^ 7u])); }
    return result;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
    if 8u * id.x >= VOLUME {
        return;
    }
    let wave = vec3u(id.x / (HALF.y * HALF.z), id.x / HALF.z % HALF.y, id.x % HALF.z);
    let entry = dot(wave, wave) * COEFFICIENTS;

    var sums: array<vec4f, 8>;
    var coefficients: array<f32, COEFFICIENTS>;
    var index = 0u;
    loop {
        let summand = summands[index];
        if summand.new_weights != NO_SLOT {
            @unroll(power, COEFFICIENTS) { coefficients[power] = tables[summand.new_weights + entry + power]; }
        }
        var modes: array<vec4f, 8>;
        @unroll(image, 8) {
            modes[image] = textureLoad(source, texel(batch.room, group.z, job.first_input + index, place(wave, image)));
        }
        modes = recast(modes);
        @unroll(image, 4) {
            const opposite = 7u - image;
            let tau = dot(select(vec3f(wave), -vec3f(wave), reversed(image)), summand.direction);
            var weight = vec2f();
            @unroll(step, COEFFICIENTS) {
                const power = COEFFICIENTS - 1u - step;
                weight[power % 2u] = weight[power % 2u] * tau * tau + coefficients[power];
            }
            // The imaginary part turns cosines into sines, and so joins k to −k.
            sums[image] += weight.x * modes[image] - weight.y * tau * modes[opposite];
            sums[opposite] += weight.x * modes[opposite] + weight.y * tau * modes[image];
        }
        continuing {
            index++;
            break if index >= job.inputs;
        }
    }
    sums = recast(sums);
    @unroll(image, 8) {
        if job.earlier != NO_SLOT {
            sums[image] += textureLoad(earlier, texel(batch.room, group.z, job.earlier, place(wave, image)));
        }
        textureStore(sink, texel(batch.room, group.z, job.output, place(wave, image)), sums[image]);
    }
}
