//! Shares a machine's cores among its ranks.

use super::Ranks;

/// Sets the threads of this rank, unless `RAYON_NUM_THREADS` does.
pub fn share_out(ranks: &Ranks) {
    let of_machine = |own: Vec<usize>| -> Vec<Vec<usize>> {
        let all = ranks.all_to_all(&vec![&own[..]; ranks.count()]);
        (ranks.neighbours().iter().map(|&rank| all[rank].clone())).collect()
    };
    // Only the ranks on the machine of `mpirun` can see its settings.
    if !ranks.any(affinity::is_binding_asked_for()) {
        affinity::undo_default_binding(&of_machine(affinity::allowed()).concat());
    }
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

    /// The options and the MCA parameters by which a user of Open MPI 4 or 5 asks for a binding.
    const BINDING_SETTINGS: [&str; 14] = [
        "bind-to",
        "map-by",
        "cpu-set",
        "cpu-list",
        "cpus-per-rank",
        "rankfile",
        "bindto",
        "mapby",
        "hwloc_base_binding_policy",
        "hwloc_base_cpu_set",
        "hwloc_default_binding_policy",
        "rmaps_base_mapping_policy",
        "rmaps_default_mapping_policy",
        "orte_rankfile",
    ];

    /// The cores that this process may run on.
    pub fn allowed() -> Vec<usize> {
        cores(&of_process(0))
    }

    /// Open MPI 4 passes its settings on in a rank's environment. Version 5 keeps them to itself.
    pub fn is_binding_asked_for() -> bool {
        let of_launcher = |file: &str| format!("/proc/{}/{file}", parent_id());
        let paths = [
            "/proc/self/environ".into(),
            of_launcher("environ"),
            of_launcher("cmdline"),
        ];
        let mut lists = paths.into_iter().flat_map(std::fs::read);
        lists.any(|list| String::from_utf8_lossy(&list).split('\0').any(is_binding))
    }

    /// Whether an argument or a variable is one of the [`BINDING_SETTINGS`].
    fn is_binding(word: &str) -> bool {
        let name = word.split_once('=').map_or(word, |parts| parts.0);
        let name = name.split_once("_MCA_").map_or(name, |parts| parts.1);
        BINDING_SETTINGS.contains(&name.trim_start_matches('-'))
    }

    /// Left to itself, Open MPI binds each of one or two ranks to a single core. If it has a core that
    /// is not `taken`, this takes all that it has.
    pub fn undo_default_binding(taken: &[usize]) {
        let launcher = of_process(parent_id() as libc::pid_t);
        // Only Open MPI's own launcher sets this. Under `srun` the parent's other cores are not ours.
        if std::env::var_os("OMPI_COMM_WORLD_RANK").is_some()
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

    #[test]
    fn a_binding_is_told_from_other_arguments_and_variables() {
        for word in [
            "--bind-to",
            "-map-by=slot:PE=4",
            "OMPI_MCA_hwloc_base_cpu_set=0",
            "PRTE_MCA_hwloc_default_binding_policy=core",
        ] {
            assert!(is_binding(word), "{word}");
        }
        for word in ["-n", "cases/map-by.ron", "OMPI_MCA_orte_bound_at_launch=1"] {
            assert!(!is_binding(word), "{word}");
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod affinity {
    pub fn allowed() -> Vec<usize> {
        (0..super::usable()).collect()
    }

    pub fn is_binding_asked_for() -> bool {
        false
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
