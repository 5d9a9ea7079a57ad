// What the FFT kernels share: a line of POINTS values in registers, its transform, and its phases.
//
// An axis has LENGTH = FOLD · POINTS values. If FOLD is 2, one invocation makes the even outputs and
// another the odd ones, its `part`: each folds the axis in half as it reads it, which is the first
// stage of an FFT.

// Phases from wave number zero to the Nyquist mode, two in a vector.
@group(0) @binding(1) var<uniform> block: array<vec4f, BLOCK_VECTORS>;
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

fn entry(table: u32, index: u32) -> vec2f {
    let pair = block[table + index / 2u];
    return select(pair.xy, pair.zw, index % 2u == 1u);
}

// The phase of the value at `index` of an axis. Those of k and −k are conjugate.
fn phase(table: u32, index: u32) -> vec2f {
    let wave = min(index, LENGTH - index);
    return entry(table, wave) * vec2f(1.0, select(-1.0, 1.0, wave == index));
}

// What a part's transform takes at `index`, from the values there and half an axis further on.
fn fold(low: vec2f, high: vec2f, index: u32, part: u32, sign: f32) -> vec2f {
    let root = entry(ROOTS, part * index * (TURN / LENGTH)) * vec2f(1.0, sign);
    return times(low + select(1.0, -1.0, part == 1u) * high, root);
}
