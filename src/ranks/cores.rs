//! Shares a machine's cores among its ranks.

use super::Ranks;

/// Sets the threads of this rank, unless `RAYON_NUM_THREADS` does.
pub fn share_out(ranks: &Ranks) {
    let of_machine = |own: Vec<usize>| -> Vec<Vec<usize>> {
        let all = ranks.all_to_all(&vec![&own[..]; ranks.count()]);
        (ranks.neighbours().iter().map(|&rank| all[rank].clone())).collect()
    };
    affinity::undo_default_binding(&of_machine(affinity::allowed()).concat());
    let (own, usable) = (affinity::allowed(), usable());
    let mut threads = fair_share(&own, &of_machine(own.clone()));
    // A quota on the CPU time holds for all of them together.
    if usable < own.len() {
        threads = threads.min(usable / ranks.neighbours().len());
    }
    if std::env::var_os("RAYON_NUM_THREADS").is_none() {
        // A program that has made its own pool keeps it.
        let _ = (rayon::ThreadPoolBuilder::new().num_threads(threads.max(1))).build_global();
    }
}

fn usable() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The whole cores in this rank's `own`, if each is divided among `all` ranks that may run on it.
fn fair_share(own: &[usize], all: &[Vec<usize>]) -> usize {
    let users = |core: &usize| all.iter().filter(|cores| cores.contains(core)).count();
    (own.iter().map(|core| 1.0 / users(core) as f64).sum::<f64>() + 1e-9) as usize
}

#[cfg(target_os = "linux")]
mod affinity {
    use std::os::unix::process::parent_id;

    /// The settings by which a user of Open MPI asks for a binding.
    const BINDING_OPTIONS: [&str; 4] = [
        "OMPI_MCA_hwloc_base_binding_policy",
        "OMPI_MCA_hwloc_base_cpu_set",
        "OMPI_MCA_rmaps_base_mapping_policy",
        "OMPI_MCA_orte_rankfile",
    ];

    /// The cores that this process may run on.
    pub fn allowed() -> Vec<usize> {
        cores(&of_process(0))
    }

    /// Left to itself, Open MPI binds each of one or two ranks to a single core. If it has a core that
    /// is not `taken`, this takes all that it has.
    pub fn undo_default_binding(taken: &[usize]) {
        let is_set = |name: &str| std::env::var_os(name).is_some();
        let launcher = of_process(parent_id() as libc::pid_t);
        if is_set("OMPI_MCA_orte_bound_at_launch")
            && !BINDING_OPTIONS.into_iter().any(is_set)
            && cores(&launcher).iter().any(|core| !taken.contains(core))
        {
            // SAFETY: the set is as large as is said. A refusal leaves the binding as it is.
            unsafe { libc::sched_setaffinity(0, size_of_val(&launcher), &launcher) };
        }
    }

    /// The set is empty if the system does not tell.
    fn of_process(process: libc::pid_t) -> libc::cpu_set_t {
        // SAFETY: zeros are an empty set, which is as large as is said.
        unsafe {
            let mut set = std::mem::zeroed();
            libc::sched_getaffinity(process, size_of::<libc::cpu_set_t>(), &mut set);
            set
        }
    }

    fn cores(set: &libc::cpu_set_t) -> Vec<usize> {
        // SAFETY: each core is within the size of a set.
        let has = |&core: &usize| unsafe { libc::CPU_ISSET(core, set) };
        (0..libc::CPU_SETSIZE as usize).filter(has).collect()
    }
}

#[cfg(not(target_os = "linux"))]
mod affinity {
    pub fn allowed() -> Vec<usize> {
        (0..super::usable()).collect()
    }

    pub fn undo_default_binding(_: &[usize]) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_divide_the_cores_that_they_have_in_common() {
        let (first, second): (Vec<_>, Vec<_>) = ((0..6).collect(), (6..12).collect());
        let sockets = [first.clone(), second.clone(), first.clone(), first.clone()];
        assert_eq!(fair_share(&first, &sockets), 2);
        assert_eq!(fair_share(&second, &sockets), 6);
    }
}
