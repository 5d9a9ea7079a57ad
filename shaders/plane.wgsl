// A plane held as one line in each of POINTS invocations. A workgroup holds PLANES planes, or one
// part of each: every FOLD-th output along both axes.

// One more value in each row avoids bank conflicts both ways.
const ROW = POINTS + 1u;
var<workgroup> tile: array<Tile, PLANES * POINTS * ROW>;

// Whether an invocation's line is a row of the tile rather than a column.
var<private> owns_row: bool;

// An invocation's plane, its line there, and its part along the slow and the fast axis of the input.
struct Seat {
    x: u32,
    lane: vec2u,
    part: vec2u,
}

fn seat_of(group: u32, lane: vec2u) -> Seat {
    return Seat(group / (FOLD * FOLD) * PLANES + lane.y, lane, vec2u(group, group / FOLD) % FOLD);
}

// Where in a slot a transformed line starts. Its values are OUTPUT_STEP apart.
fn output_start(seat: Seat) -> u32 {
    return seat.x * PLANE + seat.part.y * ACROSS + FOLD * seat.lane.x + seat.part.x;
}

const OUTPUT_STEP = FOLD * ACROSS;

// Exchanges rows and columns. An invocation writes where it last read, so one barrier is enough.
fn transpose_lines(values: Line, lane: vec2u) -> Line {
    var line: Line;
    // A large plane goes in two rounds, real parts and then imaginary, so that more workgroups fit.
    @unroll(round, ROUNDS) {
        // From one line to the next, and along a line. Reading takes the one for the other.
        let steps = select(vec2u(1u, ROW), vec2u(ROW, 1u), select(owns_row, round == 1u, ROUNDS == 2u));
        let starts = lane.y * POINTS * ROW + lane.x * steps;
        @unroll(i, POINTS) { tile[starts.x + i * steps.y] = values[i]COMPONENT; }
        owns_row = !owns_row;
        workgroupBarrier();
        @unroll(i, POINTS) { line[i]COMPONENT = tile[starts.y + i * steps.x]; }
    }
    return line;
}

// Reads a plane of the slot that starts at `first`, times the phases of its slow and its fast axis.
fn read_plane(first: u32, phases: vec2u, sign: f32, seat: Seat) -> Line {
    let start = first + seat.x * PLANE + seat.lane.x;
    // The fast axis's factors are the same all along an invocation's line.
    var low = phase(phases.y, seat.lane.x);
    var high = vec2f();
    if FOLD == 2u {
        low = fold(low, vec2f(), seat.lane.x, seat.part.y, sign);
        high = fold(vec2f(), phase(phases.y, seat.lane.x + POINTS), seat.lane.x, seat.part.y, sign);
    }
    var line: Line;
    @unroll(i, POINTS) {
        line[i] = read_row(start, i, low, high, phases.x);
        if FOLD == 2u {
            line[i] = fold(line[i], read_row(start, i + POINTS, low, high, phases.x), i, seat.part.x, sign);
        }
    }
    return line;
}

fn read_row(start: u32, row: u32, low: vec2f, high: vec2f, table: u32) -> vec2f {
    var value = times(slots[start + row * ACROSS], low);
    if FOLD == 2u {
        value += times(slots[start + row * ACROSS + POINTS], high);
    }
    return times(value, phase(table, row));
}

// Transforms both axes of a plane. It comes out transposed: values are stored as [x][y][z] and
// spectra as [k_x][k_z][k_y]. With `axes` = 1 only the slow axis is transformed, and there is no
// transpose.
fn transform_plane(values: Line, axes: u32, sign: f32, lane: vec2u) -> Line {
    var line = values;
    line = transform(line, sign);
    if axes == 2u {
        line = transform(transpose_lines(line, lane), sign);
    }
    return line;
}
