// A plane held as one line in each of ACROSS invocations. A workgroup holds PLANES planes.

var<workgroup> tile: array<Tile, PLANES * PLANE>;

// Whether an invocation's line is a row of the tile rather than a column.
var<private> owns_row: bool;

// Where a line's point is in the tile. Rotating each row by its index avoids bank conflicts both ways.
fn tile_place(point: u32, lane: vec2u) -> u32 {
    return lane.y * PLANE + select(point, lane.x, owns_row) * ACROSS + (lane.x + point) % ACROSS;
}

// Exchanges rows and columns. An invocation writes where it last read, so one barrier is enough.
fn transpose_lines(values: Line, lane: vec2u) -> Line {
    var line: Line;
    // A plane too large for workgroup memory goes in two rounds: real parts, then imaginary.
    @unroll(part, ROUNDS) {
        @unroll(i, POINTS) { tile[tile_place(i, lane)] = values[i]PART; }
        owns_row = !owns_row;
        workgroupBarrier();
        @unroll(i, POINTS) { line[i]PART = tile[tile_place(i, lane)]; }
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
        line = transform(transpose_lines(line, lane), sign);
    }
    return line;
}
