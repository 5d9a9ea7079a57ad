// A line of POINTS values in registers, and its transform with phases. Needs `tables`.

alias Line = array<vec2f, POINTS>;

// Multiplies by the phases at `table`, then transforms: forward if `sign` is 1, back if it is −1.
fn shift(values: Line, table: u32, sign: f32) -> Line {
    let flip = vec2f(1.0, sign);
    var line: Line;
    @unroll(i, HALF_POINTS) {
        let phases = tables[table + i];
        line[2u * i] = flip * times(values[2u * i], phases.xy);
        line[2u * i + 1u] = flip * times(values[2u * i + 1u], phases.zw);
    }
    line = fft(line);
    @unroll(i, POINTS) { line[i] *= flip; }
    return line;
}
