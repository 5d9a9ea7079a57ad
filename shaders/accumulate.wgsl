// Finishes the forward transforms of several products along x, weights them, and adds them to a
// gain spectrum. A weight is a polynomial in τ = k·σ with 4·QUADS coefficients for each |k|²: its
// even powers make the real part and its odd powers the imaginary part.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(3) var<storage, read> jobs: array<AccumulateJob>;
@group(0) @binding(4) var<storage, read> summands: array<Summand>;
@group(0) @binding(5) var<storage, read> tables: array<vec4f>;

fn add_to_slot(values: Line, output: u32, holds_sum: bool) {
    var line = values;
    if holds_sum {
        @unroll(i, POINTS) { line[i] += slots[output + i * FOLD * PLANE]; }
    }
    @unroll(i, POINTS) { slots[output + i * FOLD * PLANE] = line[i]; }
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let column = group.x / FOLD * 64u + lane;
    if column >= PLANE {
        return;
    }
    let job = jobs[batch.first_job + group.y];
    let part = group.x % FOLD;
    let output = (group.z * batch.slots + job.output) * batch.room + part * PLANE + column;
    let across = vec2i(wave_number(ACROSS, column % ACROSS), wave_number(ACROSS, column / ACROSS));
    var sum: Line;
    var index = 0u;
    loop {
        let summand = summands[job.first_summand + index];
        let input = (group.z * batch.slots + summand.input) * batch.room + column;
        var line: Line;
        @unroll(i, POINTS) {
            line[i] = slots[input + i * PLANE];
            if FOLD == 2u {
                line[i] = fold(line[i], slots[input + (i + POINTS) * PLANE], i, part, 1.0);
            }
        }
        line = fft(line);

        let direction = block.products[summand.product].direction;
        let offset = dot(vec2f(across), direction.yz);
        let table = summand.weights + u32(dot(across, across)) * QUADS;
        // On a whole axis, k and −k share their coefficients. The Nyquist mode is dropped later.
        @unroll(low, HALF_POINTS) {
            const high = select(POINTS - low, HALF_POINTS, low == 0u);
            let waves = vec2i(wave_number(LENGTH, FOLD * low + part), wave_number(LENGTH, FOLD * high + part));
            let tau = offset + vec2f(waves) * direction.x;
            let square = tau * tau;
            var re = vec2f();
            var im = vec2f();
            @unroll(quad, QUADS) {
                let places = table + vec2u(waves * waves) * QUADS + (QUADS - 1u - quad);
                let a = tables[places.x];
                var b = a;
                if FOLD == 2u {
                    b = tables[places.y];
                }
                re = (re * square + vec2f(a.z, b.z)) * square + vec2f(a.x, b.x);
                im = (im * square + vec2f(a.w, b.w)) * square + vec2f(a.y, b.y);
            }
            line[low] = times(line[low], vec2f(re.x, im.x * tau.x));
            line[high] = times(line[high], vec2f(re.y, im.y * tau.y));
        }

        // With no room for a second line, the sum is kept in its slot.
        if HOLDS {
            @unroll(i, POINTS) { sum[i] += line[i]; }
        } else {
            add_to_slot(line, output, job.continues != 0u || index > 0u);
        }
        continuing {
            index++;
            break if index >= job.summands;
        }
    }
    if HOLDS {
        add_to_slot(sum, output, job.continues != 0u);
    }
}
