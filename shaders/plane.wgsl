// A plane held as one line in each of ACROSS invocations. A workgroup holds PLANES planes.

var<workgroup> tile: array<Tile, PLANES * PLANE>;

// Exchanges rows and columns. Rotating each row by its index avoids bank conflicts both ways.
fn transpose_lines(values: Line, column: u32, plane: u32) -> Line {
    let first = plane * PLANE;
    var line: Line;
    // A plane too large for workgroup memory goes in two rounds: real parts, then imaginary.
    @unroll(part, ROUNDS) {
        workgroupBarrier();
        @unroll(i, POINTS) { tile[first + i * ACROSS + (column + i) % ACROSS] = values[i]PART; }
        workgroupBarrier();
        @unroll(i, POINTS) { line[i]PART = tile[first + column * ACROSS + (column + i) % ACROSS]; }
    }
    return line;
}

// Multiplies a plane by the phases of its slow and its fast axis, and transforms both. It comes out
// transposed: values are stored as [x][y][z] and spectra as [k_x][k_z][k_y]. With `axes` = 1 only
// the slow axis is transformed, and there is no transpose.
fn shift_plane(values: Line, phases: vec2u, axes: u32, sign: f32, lane: vec2u) -> Line {
    // Before the transpose, the fast axis's phase is the same all along an invocation's line.
    let wave = min(lane.x, POINTS - lane.x);
    let pair = block.phases[phases.y + wave / 2u];
    let fast = select(pair.xy, pair.zw, wave % 2u == 1u) * vec2f(1.0, select(-1.0, 1.0, wave == lane.x));
    var line: Line;
    @unroll(i, POINTS) { line[i] = times(values[i], fast); }
    line = transform(with_phases(line, phases.x), sign);
    if axes == 2u {
        line = transform(transpose_lines(line, lane.x, lane.y), sign);
    }
    return line;
}
