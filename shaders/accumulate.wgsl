// Finishes the forward transforms of several products along x, weights them, and adds them to a
// gain spectrum. A weight is a polynomial in τ = k·σ with 4·QUADS coefficients for each |k|²: its
// even powers make the real part and its odd powers the imaginary part.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(3) var<storage, read> jobs: array<AccumulateJob>;
@group(0) @binding(4) var<storage, read> summands: array<Summand>;
@group(0) @binding(5) var<storage, read> tables: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= PLANE {
        return;
    }
    let job = jobs[batch.first_job + id.y];
    let column = id.z * batch.slots * VOLUME + id.x;
    let across = vec2i(wave_number(ACROSS, id.x % ACROSS), wave_number(ACROSS, id.x / ACROSS));
    var sum: Line;
    if job.continues != 0u {
        @unroll(i, POINTS) { sum[i] = slots[column + job.output * VOLUME + i * PLANE]; }
    }
    for (var index = job.first_summand; index < job.first_summand + job.summands; index++) {
        let summand = summands[index];
        let direction = block.products[summand.product].direction;
        let offset = dot(vec2f(across), direction.yz);
        let table = summand.weights + u32(dot(across, across)) * QUADS;
        var line: Line;
        @unroll(i, POINTS) { line[i] = slots[column + summand.input * VOLUME + i * PLANE]; }
        line = fft(line);
        // Wave numbers k and −k share their coefficients. The Nyquist mode is dropped.
        @unroll(k, HALF_POINTS) {
            let tau = offset + vec2f(1.0, -1.0) * f32(k) * direction.x;
            let square = tau * tau;
            var re = vec2f();
            var im = vec2f();
            @unroll(quad, QUADS) {
                let c = tables[table + k * k * QUADS + (QUADS - 1u - quad)];
                re = (re * square + c.z) * square + c.x;
                im = (im * square + c.w) * square + c.y;
            }
            sum[k] += times(line[k], vec2f(re.x, im.x * tau.x));
            if k != 0u {
                const opposite = (POINTS - k) % POINTS;
                sum[opposite] += times(line[opposite], vec2f(re.y, im.y * tau.y));
            }
        }
    }
    @unroll(i, POINTS) { slots[column + job.output * VOLUME + i * PLANE] = sum[i]; }
}
