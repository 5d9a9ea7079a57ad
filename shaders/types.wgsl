// Shared by every kernel. The host prepends ALONG and ACROSS, the points along v_x and along v_y
// and v_z, and replaces each `@unroll(i, COUNT) { … }` by COUNT copies in which `i` is a constant;
// see crates/backend/src/gpu/unroll.rs.
//
// The collision kernels work on slots: grids of texels, each of which holds one point of four nodes, a
// quartet. The slots lie in three textures, the banks, as no kernel may read one that it writes.

const SHAPE = vec3u(ALONG, ACROSS, ACROSS);
const PLANE = ACROSS * ACROSS;
const VOLUME = ALONG * PLANE;
const NO_SLOT = 0xffffffffu;
// For a kernel that is compiled for the finest grid; see `Batch`.
const OWN_ROOM = vec2u(ACROSS, ALONG * ACROSS);

// Not a storage texture: DX12 gets no barrier from wgpu between a write and a read of one of those.
alias Source = texture_2d<f32>;
alias Sink = texture_storage_2d<rgba32float, write>;

// Some jobs, done once for each quartet.
struct Batch {
    // The texels that a slot has room for: along a side of a plane, and across all its planes.
    room: vec2u,
    jobs: u32,
    padding: u32,
}

// Which nodes of a chunk the quartets stand for.
struct Gather {
    first_node: u32,
    nodes: u32,
    species: u32,
    mirror_y: u32,
    mirror_z: u32,
}

// Each collision kernel has its own kind of job. Inputs and outputs are slots, and a table is given by
// its offset.

struct DeviationJob {
    species: u32,
    // Takes the deviation, and the next slot takes f itself.
    output: u32,
}

// A rectangle of lines.
struct LineJob {
    // In texels: the start of the first line, the step along it, to the next line, and to the next run.
    origin: vec2u,
    step: vec2u,
    next_line: vec2u,
    next_run: vec2u,
    // The lines in a run, and in all.
    run: u32,
    lines: u32,
    // The tiles that a matrix makes of each.
    first_output: u32,
    tiles: u32,
    input: u32,
    // The outputs of the pass and of its mirror image. Either may be NO_SLOT.
    forward: u32,
    backward: u32,
    // A matrix, or phases.
    table: u32,
    // The start and the end of the outputs that are needed.
    wanted: vec2u,
    // Whether a matrix makes Fourier modes.
    to_modes: u32,
    // The workgroups of the jobs before it.
    first_group: u32,
}

struct ProductJob {
    // In the block.
    first_product: u32,
    products: u32,
    // The carriers' sums, and what earlier products have added to them, or NO_SLOT.
    first_output: u32,
    carriers: u32,
    padding: vec2u,
    first_earlier: u32,
    // The heavy box's width over the light one's.
    ratio: f32,
}

struct AccumulateJob {
    first_input: u32,
    inputs: u32,
    output: u32,
    // What earlier carriers have added, or NO_SLOT.
    earlier: u32,
}

// A carrier, on its way into a gain spectrum.
struct Summand {
    direction: vec3f,
    // NO_SLOT if they are those of the one before.
    new_weights: u32,
}

struct WeighJob {
    padding: u32,
    // Whether the modes are an FFT's, and not Hartley modes.
    are_fourier: u32,
    slot: u32,
    weights: u32,
}

struct LossJob {
    species: u32,
    deviation: u32,
    gain: u32,
    // The partner's ν[d′], and in the next slot its ν[f′].
    frequencies: u32,
    // Whether this is the first or the last pair that adds to the species' term.
    starts: u32,
    ends: u32,
}

// One relative velocity.
struct Product {
    heavy_shift: vec3f,
    heavy_slot: u32,
    light_shift: vec3f,
    light_slot: u32,
    // The points at which both factors lie inside their boxes, and the phases of each along x.
    start: vec3u,
    heavy_phases: u32,
    end: vec3u,
    light_phases: u32,
}

// The Maxwellians that are subtracted from one species in a quartet. Only every second one of a list is
// used, so that a binding can start at any quartet.
struct Bases {
    x: vec4f,
    y: vec4f,
    z: vec4f,
    beta: vec4f,
    // Their greatest values; zero in the paper's operator.
    peak: vec4f,
    least_frequency: vec4f,
    // 1 or 0.
    corrected: vec4f,
    padding: vec4f,
}

// The sizes of a distribution on the transport grid, and on the collision grid.
struct Sizes {
    // The distributions at a node.
    species: u32,
    // Rows, and values in a row.
    listed: u32,
    kept: u32,
    // The same for the collision grid, whose rows have every mirror image.
    coarse_listed: u32,
    coarse_kept: u32,
    // The first distribution of a transfer, which may take several dispatches.
    first: u32,
}

struct Dense {
    // The lengths of a vector before and after, and the matrices that take turns.
    inputs: u32,
    outputs: u32,
    matrices: u32,
    // The first vector of this dispatch.
    first: u32,
}

struct Contraction {
    // The vectors of one distribution, and the length of each before and after.
    vectors: u32,
    inputs: u32,
    outputs: u32,
    // The first distribution of this dispatch.
    first: u32,
}

struct Stencil {
    // Rows, and values in a row.
    listed: u32,
    kept: u32,
    species: u32,
    // The rows that each value reads, which are all or none, and the points of its own row.
    rows: u32,
    terms: u32,
    // The first distribution of this dispatch.
    first: u32,
}

// A walk through one chunk of elements.
struct Walk {
    // +1 or −1: the velocities that move.
    heading: f32,
    // Whether to change the field, or only to find what leaves.
    stores: u32,
    shift: f32,
    // Values in a row, and at a node.
    kept: u32,
    node_len: u32,
}

// The arguments of `gather`: a run of its pairs, and where a slot's values lie in each array.
struct Move {
    first: u32,
    count: u32,
    length: u32,
    from_stride: u32,
    from_offset: u32,
    to_stride: u32,
    to_offset: u32,
}

// A run of jobs in a plane, each of which takes one beam through one element.
struct Front {
    first: u32,
    // The first beam in the work space, the values in a beam, and those in a slot.
    first_beam: u32,
    beam_len: u32,
    stride: u32,
    elements: u32,
    directions: u32,
    shift: f32,
}

// Some beams of one species, which are made from the modes or summed into them.
struct Beams {
    first_node: u32,
    // Their rows among those of a distribution.
    first_row: u32,
    rows: u32,
    // The vectors in a row, the monomials of the list, and the vectors that hold those of a row.
    quartets: u32,
    monomials: u32,
    groups: u32,
    // The vectors in a slot of a work space.
    stride: u32,
    // Whether earlier beams have begun the sums.
    adds: u32,
}

// The argument of `lag`.
struct Lag {
    // The first run of values, and the length of each.
    first: u32,
    length: u32,
    is_solved: u32,
}

// The argument of `emit`.
struct Emission {
    // 1 for a state, and 0 for a change of state.
    fixed_share: f32,
}

// The arguments of `combine`.
struct Blend {
    keep: f32,
    weight: f32,
    // Vectors of four in a distribution.
    quartets: u32,
}

// The arguments of the reductions.
struct Reduction {
    // Values in a distribution.
    length: u32,
    // The workgroups that share its sum.
    groups: u32,
    // Each workgroup has room for `sets` times sixteen sums, and writes that at `place`.
    sets: u32,
    place: u32,
    // The distributions are `first` and every `stride`-th after it.
    first: u32,
    stride: u32,
    // Whether `moments` multiplies by its second field.
    multiplies: u32,
}

// A slot's planes lie side by side, and so do the quartets. The slots lie one below another.
fn texel(room: vec2u, quartet: u32, slot: u32, index: vec3u) -> vec2u {
    return vec2u(quartet * room.y + index.x * room.x + index.z, slot * room.x + index.y);
}

// A texel, as two complex numbers, times i.
fn times_i(value: vec4f) -> vec4f {
    return vec4f(-value.y, value.x, -value.w, value.z);
}

// The same times any complex number.
fn multiply(value: vec4f, factor: vec2f) -> vec4f {
    return factor.x * value + factor.y * times_i(value);
}

// β |ξ − u|².
fn energies(bases: Bases, place: vec3f) -> vec4f {
    let x = place.x - bases.x;
    let y = place.y - bases.y;
    let z = place.z - bases.z;
    return bases.beta * (x * x + (y * y + z * z));
}

fn bases_at(bases: Bases, place: vec3f) -> vec4f {
    return bases.peak * exp(-energies(bases, place));
}

fn coordinate(points: u32, index: u32) -> f32 {
    return (f32(2u * index + 1u) - f32(points)) / f32(points);
}

fn indices(point: u32) -> vec3u {
    return vec3u(point / PLANE, point / ACROSS % ACROSS, point % ACROSS);
}

fn position(index: vec3u) -> vec3f {
    return vec3f(coordinate(ALONG, index.x), coordinate(ACROSS, index.y), coordinate(ACROSS, index.z));
}
