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
    slots: u32,
    // −1 makes a transform an inverse one.
    sign: f32,
}

struct Job {
    input: u32,
    output: u32,
    // The offset of its phases, matrix or weights.
    table: u32,
    // A run of products, of other jobs, of slots or of axes.
    first: u32,
    count: u32,
    // Whether this is the first or the last job that adds to its sum.
    starts: u32,
    ends: u32,
}

// One relative velocity.
struct Product {
    direction: vec3f,
    weight: f32,
    heavy_shift: vec3f,
    heavy_slot: u32,
    light_shift: vec3f,
    light_slot: u32,
    // The offsets of the phases along the slow and the fast axis of a plane:
    // the heavy species', then the light one's.
    phases: vec4u,
    // The points at which both factors lie inside their boxes; w is not used.
    start: vec3u,
    // The axes of a plane that need a shift: 2, or 1 if the factors come untransformed along z.
    axes: u32,
    end: vec4u,
}

// Which nodes and species of a chunk the slots stand for.
struct Gather {
    first_job: u32,
    slots: u32,
    first_node: u32,
    nodes: u32,
    species: u32,
    heavy: u32,
    light: u32,
    // The heavy box's width over the light one's.
    ratio: f32,
}

// The local Maxwellian of one species at one node.
struct Cell {
    mean: vec3f,
    beta: f32,
    // The density of the Maxwellian that is subtracted, and its peak value.
    base: f32,
    peak: f32,
    // The density of the reference Maxwellian, and `base` minus it.
    reference: f32,
    excess: f32,
    least_frequency: f32,
    corrected: f32,
    mirror_y: u32,
    mirror_z: u32,
}

// A walk through one chunk of elements.
struct Walk {
    // +1 or −1: the velocities that move.
    heading: f32,
    // Whether this is the chunk they enter first.
    starts: u32,
    stores: u32,
    shift: f32,
    species: u32,
    fixed_part: f32,
    periodic: u32,
}

// Arguments of the pointwise kernels and the reductions.
struct Blend {
    keep: f32,
    weight: f32,
    place: u32,
    species: u32,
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
