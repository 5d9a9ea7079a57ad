// Exchanges rows and columns among the invocations that hold one plane. A workgroup holds PLANES
// planes. Rotating each row by its index keeps both directions free of bank conflicts.

var<workgroup> tile: array<Tile, PLANES * PLANE>;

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

// Whether any plane of a workgroup lies in start..end. It is uniform, so barriers may depend on it.
fn is_needed(group: u32, start: u32, end: u32) -> bool {
    return group * PLANES < end && (group + 1u) * PLANES > start;
}
