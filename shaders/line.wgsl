// What the FFT kernels share: a line of POINTS values in registers, its transform, and its phases.

// One batch of products, and phases from wave number zero to the Nyquist mode, two in a vector.
struct Block {
    products: array<Product, PRODUCTS>,
    phases: array<vec4f, PHASE_VECTORS>,
}

@group(0) @binding(1) var<uniform> block: Block;
@group(0) @binding(2) var<storage, read_write> slots: array<vec2f>;

alias Line = array<vec2f, POINTS>;

// The transform: forward if `sign` is 1, back if it is −1.
fn transform(values: Line, sign: f32) -> Line {
    var line: Line;
    @unroll(i, POINTS) { line[i] = vec2f(1.0, sign) * values[i]; }
    line = fft(line);
    @unroll(i, POINTS) { line[i].y *= sign; }
    return line;
}

// Multiplies by the phases at `table`. Those of k and −k are conjugate.
fn with_phases(values: Line, table: u32) -> Line {
    var line: Line;
    @unroll(pair, QUARTER_POINTS) {
        let phases = block.phases[table + pair];
        @unroll(member, 2) {
            const k = 2u * pair + member;
            const opposite = (POINTS - k) % POINTS;
            let phase = vec2f(phases[2u * member], phases[2u * member + 1u]);
            line[opposite] = times(values[opposite], vec2f(phase.x, -phase.y));
            line[k] = times(values[k], phase);
        }
    }
    line[HALF_POINTS] = block.phases[table + QUARTER_POINTS].x * values[HALF_POINTS];
    return line;
}
