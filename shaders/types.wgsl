// Shared by every kernel. The host prepends ALONG and ACROSS, the points along v_x and along v_y
// and v_z, and replaces each `@unroll(i, COUNT) { … }` by COUNT copies in which `i` is a constant.
//
// The collision kernels work on slots: complex grids whose real part belongs to one node and whose
// imaginary part belongs to the next. Every linear step is real, so the two never mix.

const PLANE = ACROSS * ACROSS;
const VOLUME = ALONG * PLANE;
const NO_SLOT = 0xffffffffu;

// A run of jobs, done once for each pair of nodes.
struct Batch {
    first_job: u32,
    // The slots of a pair, and the points that each has room for.
    slots: u32,
    room: u32,
    // −1 makes a transform an inverse one.
    sign: f32,
}

// Each collision kernel has its own kind of job. Inputs and outputs are slots, and a table or
// phases are given by their offset.

struct DeviationJob {
    // Takes the deviation, and the next slot takes f itself.
    output: u32,
}

struct ShiftXJob {
    input: u32,
    output: u32,
    phases: u32,
}

struct ShiftYzJob {
    input: u32,
    output: u32,
    // Along the slow and the fast axis of a plane.
    phases: vec2u,
    // The planes that are needed.
    start_x: u32,
    end_x: u32,
    // 2, or 1 to leave z as it is.
    axes: u32,
    padding: u32,
}

struct MatrixJob {
    input: u32,
    // The outputs of the matrix and of its mirror image. Either may be NO_SLOT.
    forward: u32,
    backward: u32,
    matrix: u32,
    first_output: u32,
    // The points of the other two axes, and those of the faster ones.
    lines: u32,
    step: u32,
}

struct ProductJob {
    // In the block.
    first_product: u32,
    products: u32,
    // The carriers' sums, and whether they hold something already.
    first_output: u32,
    carriers: u32,
    continues: u32,
}

struct AccumulateJob {
    first_input: u32,
    inputs: u32,
    output: u32,
    // Whether the output holds a sum already.
    continues: u32,
}

// A carrier, on its way into a gain spectrum.
struct Summand {
    direction: vec3f,
    // NO_SLOT if they are those of the one before.
    new_weights: u32,
}

struct WeighJob {
    slot: u32,
    weights: u32,
}

struct LossJob {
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
    // The points at which both factors lie inside their boxes; w is not used.
    start: vec4u,
    end: vec4u,
}

// Which nodes and species of a chunk the slots stand for.
struct Gather {
    first_job: u32,
    slots: u32,
    room: u32,
    first_node: u32,
    nodes: u32,
    species: u32,
    heavy: u32,
    light: u32,
    // The heavy box's width over the light one's.
    ratio: f32,
    mirror_y: u32,
    mirror_z: u32,
}

// The Maxwellian that is subtracted from one species at one node.
struct Base {
    mean: vec3f,
    beta: f32,
    // Its greatest value; zero in the paper's operator.
    peak: f32,
    least_frequency: f32,
    // 1 or 0.
    corrected: f32,
    rate_factor: f32,
    padding: vec3f,
    // The share of the collision frequency that a sweep takes as loss.
    swept_share: f32,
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
}

struct Dense {
    // The lengths of a vector before and after, and the matrices that take turns.
    inputs: u32,
    outputs: u32,
    matrices: u32,
}

struct Stencil {
    // Rows, and values in a row.
    listed: u32,
    kept: u32,
    species: u32,
    // The rows that each value reads, which are all or none, and the points of its own row.
    rows: u32,
    terms: u32,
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

// The arguments of `shuttle`: a run of its pairs, and where a slot's values lie in each array.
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
    count: u32,
    // The first beam in the work space, the values in a beam, and those in a slot.
    first_beam: u32,
    beam_len: u32,
    stride: u32,
    elements: u32,
    directions: u32,
    shift: f32,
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
    quads: u32,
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

fn base_at(base: Base, place: vec3f) -> f32 {
    let peculiar = place - base.mean;
    return base.peak * exp(-base.beta * dot(peculiar, peculiar));
}

fn times(a: vec2f, b: vec2f) -> vec2f {
    return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

fn wave_number(points: u32, index: u32) -> i32 {
    return i32(index) - select(i32(points), 0, 2u * index < points);
}

fn coordinate(points: u32, index: u32) -> f32 {
    return (f32(2u * index + 1u) - f32(points)) / f32(points);
}

fn indices(point: u32) -> vec3u {
    return vec3u(point / PLANE, point / ACROSS % ACROSS, point % ACROSS);
}

fn position(point: u32) -> vec3f {
    let index = indices(point);
    return vec3f(coordinate(ALONG, index.x), coordinate(ACROSS, index.y), coordinate(ACROSS, index.z));
}
