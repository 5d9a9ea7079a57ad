//! How much memory a problem needs, known before any of it is allocated.

use boltzmix_backend::Device;
use boltzmix_backend::gpu::{Beams, Layout};
use boltzmix_case::InputError;
use boltzmix_core::collision::{MAX_CARRIERS, Product};
use boltzmix_core::ranks::Ranks;
use boltzmix_core::space::Dimension;
use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, RefreshKind, System};

use super::modes::ModalSweeps;
use super::moment_system::MomentSystem;
use super::time::time_steps::Method;
use super::turning::{self, Turning};
use crate::problem::Problem;

/// The deepest Anderson history, and the memory beyond which it is made shallower.
const DEPTH: usize = 10;
const HISTORY_BYTES: usize = 1 << 30;
/// The same in a plane, where the fields are far larger, and its least depth.
const PLANE_HISTORY: (usize, usize) = (200 << 20, 3);

/// The complex grids of a thread on the CPU, besides the sums of its carriers.
const WORKER_GRIDS: usize = 22;

/// The number of iterates that Anderson mixing keeps. It is the same on every device.
pub fn history_depth(problem: &Problem) -> usize {
    let (bytes, least) = match problem.survey.dimension() {
        Dimension::Point | Dimension::Line => (HISTORY_BYTES, 5),
        Dimension::Plane => PLANE_HISTORY,
    };
    (bytes / (2 * size_of::<f64>() * problem.state_len())).clamp(least, DEPTH)
}

/// The peak bytes of the system's memory that one rank's part of a run takes.
pub fn estimate(problem: &Problem, method: &Method, device: &Device) -> usize {
    if problem.keeps_modes() {
        let of_system = MomentSystem::size(problem) / device.ranks.count();
        return size_of::<f64>() * (ModalSweeps::size(problem)[0] + of_system) + of_flight(device);
    }
    let turning = usize::from(turning::is_fast(problem, 0.0)) * Turning::fields(problem);
    bytes(
        problem,
        method,
        device,
        [
            2 * history_depth(problem) + turning,
            MomentSystem::size(problem) / device.ranks.count(),
        ],
    )
}

/// Those that it still holds once it has arrived.
pub fn at_rest(problem: &Problem, method: &Method, device: &Device) -> usize {
    if problem.keeps_modes() {
        return size_of::<f64>() * ModalSweeps::size(problem)[1] + of_flight(device);
    }
    bytes(problem, method, device, [0, 0])
}

/// Those of the work spaces of a GPU that keeps modes.
fn of_flight(device: &Device) -> usize {
    usize::from(device.is_gpu() && !device.has_own_memory()) * Beams::MOST_BYTES
}

/// With so many fields of history, and values in the moment system.
fn bytes(
    problem: &Problem,
    method: &Method,
    device: &Device,
    [history, moment_system]: [usize; 2],
) -> usize {
    // The first rank has the largest share.
    let nodes = device.ranks.nodes_of(0, problem.mesh.nodes()).len();
    let share = nodes * problem.layout().values();
    // A checkpoint holds the state and so many earlier fields.
    let (fields, earlier, moment_system) = match method {
        Method::Sweep { .. } => (3 + history, 0, moment_system),
        Method::Implicit(..) => (7 + history, 2, moment_system),
        Method::Controlled(..) => (11 + history, 1, moment_system),
        Method::March { .. } | Method::Explicit(..) => (5, 0, 0),
    };
    let backup = usize::from(device.is_gpu()) * (1 + earlier);
    let has_defect = problem.numerics.defect > 0;
    let fields =
        fields + usize::from(!problem.case.acceleration.is_empty()) + usize::from(has_defect);
    let transposed = 2 * usize::from(device.ranks.count() > 1);
    let coarse = 3 * size_of::<f32>() * nodes * problem.species() * problem.grid.collision.volume();
    let work = usize::from(device.is_gpu()) * (Layout::most_bytes(problem.grid.collision) + coarse);
    let on_device = (fields + transposed) * share * device.value_size() + work;
    usize::from(!device.has_own_memory()) * on_device
        + (moment_system + (2 + earlier + backup) * share) * size_of::<f64>()
        + workers(problem)
        + pair_tables(problem)
}

/// Those of a collision operator alone: a state, its term, and a copy of either on the host.
pub fn of_operator(problem: &Problem, device: &Device) -> usize {
    let on_device = 2 * usize::from(!device.has_own_memory()) * device.value_size();
    (on_device + size_of::<f64>()) * problem.state_len() / device.ranks.count()
        + workers(problem)
        + pair_tables(problem)
}

/// Those of the work space of all threads.
fn workers(problem: &Problem) -> usize {
    let grids = rayon::current_num_threads() * (WORKER_GRIDS + MAX_CARRIERS);
    grids * 2 * size_of::<f64>() * problem.grid.collision.volume()
}

/// The bytes of the collision operator's tables, which grow as the square of the species.
fn pair_tables(problem: &Problem) -> usize {
    let (numerics, grid) = (&problem.numerics, problem.grid.collision);
    if problem.is_linear() {
        return problem.linear_values() * size_of::<f64>();
    }
    // A shell has two weights of four coefficients, a matrix for each distinct component of its
    // directions, and a product for each of those.
    let matrices = 2 * numerics.sphere.isqrt() * numerics.points_x.max(numerics.points).pow(2);
    let shell = (8 * grid.largest_wave_square() + matrices) * size_of::<f64>()
        + numerics.sphere * (size_of::<Product>() + MAX_CARRIERS * size_of::<f64>());
    let pairs = (numerics.radial.iter().enumerate()).flat_map(|(i, row)| &row[i..]);
    pairs.sum::<usize>() * shell
}

/// The least of the machine's memory and the limits of this process's control group and its ancestors,
/// which containers, Slurm and systemd set.
fn allowance() -> Option<u64> {
    let memory = RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram());
    let mut system = System::new_with_specifics(memory).ok()?;
    let process = sysinfo::get_current_pid().ok()?;
    system.refresh_processes_specifics(
        ProcessesToUpdate::Some(&[process]),
        false,
        ProcessRefreshKind::nothing().without_tasks(),
    );
    // A container may hide the process's own group, and still show its limit at the root.
    let own = system
        .process(process)
        .and_then(|process| process.cgroup_limits());
    let limits = own.or_else(|| system.cgroup_limits());
    Some(limits.map_or(system.total_memory(), |own| own.total_memory)).filter(|&bytes| bytes > 0)
}

/// Whether each rank has room for `more` bytes beside those `held` already.
pub fn fits(held: usize, more: usize, ranks: &Ranks) -> bool {
    let on_machine = (held + more).saturating_mul(ranks.on_machine());
    // Reserving touches no page, and meets any cap on the address space.
    let has_room = allowance().is_none_or(|allowed| on_machine as u64 <= allowed)
        && Vec::<u8>::new().try_reserve_exact(more).is_ok();
    !ranks.any(!has_room)
}

/// Refuses a problem that this machine cannot hold.
pub fn check(problem: &Problem, method: &Method, device: &Device) -> Result<(), InputError> {
    // The first rank writes the results from a whole stored f, and from the start beside it.
    let stored = problem.state_len() * usize::from(!problem.keeps_modes());
    let to_write = 2 * size_of::<f64>() * stored / device.ranks.on_machine();
    let bytes = estimate(problem, method, device).max(to_write);
    if fits(0, bytes, &device.ranks) {
        return Ok(());
    }
    let gigabytes = bytes as f64 / 1e9;
    let room = match device.ranks.count() {
        1 => ", more than this process may have".into(),
        count => format!(" on each of {count} ranks, more than their machines have"),
    };
    let message = format!(
        "{} species on {} velocities at {} nodes need about {gigabytes:.1} GB of memory{room}",
        problem.species(),
        problem.grid.listed.len() * problem.grid.images.len(),
        problem.mesh.nodes(),
    );
    Err(problem
        .case
        .error_at("numerics.elements", message)
        .with_hint("use fewer `points`, `elements` or `nodes` in `numerics`, or fewer species"))
}
