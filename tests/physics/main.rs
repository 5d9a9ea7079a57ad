//! The solver against independent truth, on the CPU and through the shaders.
//!
//! The list of tests depends on the adapters that are found. Without one, the GPU tests show as
//! ignored, and fail if they are run all the same.

mod adapters;
mod channels;
#[path = "../common/mod.rs"]
mod common;
mod features;
mod forces;
mod hard_cases;
mod inputs;
mod modes;
mod operator;
mod paper;
mod plane;
mod range;
mod real_gases;
mod transient;
mod trust;
mod walls;

use boltzmix::Device;
use libtest_mimic::{Arguments, Trial};

use common::reference::CASES;

/// Where a check runs.
#[derive(Clone, Copy, PartialEq)]
enum On {
    /// Too slow for a software driver, unless `BOLTZMIX_ALL_ON_GPU` is set.
    Cpu,
    /// The same, but a minute or more, and so only with `BOLTZMIX_LONG`.
    Long,
    /// The CPU and the best adapter. With `BOLTZMIX_QUICK` these alone run, on the CPU alone.
    Both,
    /// The best adapter, or with `BOLTZMIX_ALL_ON_GPU` every one.
    BestAdapter,
    EveryAdapter,
    /// Every adapter, and only with `BOLTZMIX_ALL_ON_GPU`.
    Request,
}

macro_rules! checks {
    ($($on:ident: $($check:path),+;)+) => {
        [$($((On::$on, stringify!($check), $check as fn(&Device))),+),+]
    };
}

fn main() {
    let checks = checks! {
        Both:
            channels::the_flow_is_in_proportion_to_any_gradient,
            walls::a_gas_in_equilibrium_with_such_walls_stays_there,
            operator::equals_a_direct_sum,
            operator::reproduces_the_krook_wu_table,
            operator::refuses_bad_arguments,
            paper::couette_flow_is_within_tolerance,
            range::a_twentieth_of_a_kelvin_gives_the_heat_flux,
            range::free_molecular_fluxes_follow_their_formulas,
            range::a_mirror_stands_for_half_a_symmetric_slab,
            range::the_answer_does_not_depend_on_the_scale,
            real_gases::an_inverse_fourth_power_relaxes_as_maxwell_molecules,
            transient::a_closed_slab_keeps_each_mass,
            transient::controlled_steps_follow_a_wave,
            trust::the_floor_of_rounding_is_recognised,
            trust::each_flux_has_an_error_that_holds,
            trust::too_small_a_box_is_reported;
        Cpu:
            transient::maxwell_molecules_relax_at_the_exact_rates,
            transient::gas_effuses_into_a_vacuum,
            range::a_gas_at_rest_stays_at_rest,
            modes::they_give_the_loads_of_the_spectral_operator,
            modes::the_spectral_operator_takes_over_far_from_equilibrium,
            modes::they_may_not_spoil_the_profiles,
            modes::a_dense_mixture_needs_no_refinement,
            modes::an_oscillating_wall_needs_no_refinement,
            inputs::ten_tagged_parts_of_a_gas_flow_as_one,
            paper::marching_reaches_the_state_that_sweeps_find,
            hard_cases::uniform_flows_give_no_warning,
            forces::a_free_gas_gains_speed_and_no_heat,
            channels::plates_give_ohwadas_flow_rates,
            channels::a_dense_gas_slips_creeps_and_jumps_as_sones,
            channels::a_mixture_obeys_onsager,
            channels::a_tube_has_knudsens_limit_and_minimum,
            channels::a_dense_gas_flows_as_hagen_and_poiseuille_found,
            channels::the_spectral_operator_and_a_force_give_the_same_flow,
            channels::a_sliding_wall_adds_its_flow_to_a_gradients,
            forces::the_tables_of_dsmc_are_met,
            forces::each_species_settles_to_its_barometric_law,
            forces::a_gas_that_falls_between_insulated_walls_keeps_its_energy,
            forces::a_strong_force_in_a_rarefied_gas_converges,
            forces::a_periodic_rectangle_is_a_slab_with_real_walls_and_a_force,
            forces::what_no_grid_can_hold_is_refused_at_once,
            walls::collisionless_heat_and_shear_have_their_exact_values,
            walls::the_limits_are_the_diffuse_wall_and_the_mirror,
            walls::a_wall_keeps_its_share_of_each_species,
            walls::a_heated_wall_takes_the_temperature_that_gives_its_flux,
            walls::a_closed_slab_holds_its_mean_pressure,
            hard_cases::fast_couette,
            hard_cases::fill_empty_slab,
            hard_cases::oscillating_inflow,
            hard_cases::oscillating_wall,
            hard_cases::relaxation_of_disparate_masses,
            hard_cases::two_dense_reservoirs,
            hard_cases::weak_evaporation,
            hard_cases::the_edge_of_a_vacuum_is_warm,
            inputs::soft_spheres_have_their_transport_coefficients,
            inputs::a_table_starts_a_flow_as_its_formulas_do,
            inputs::a_shock_with_no_length_holds_its_tails,
            inputs::the_viscosity_has_no_kink_at_a_face,
            paper::diffusion_rises_with_alpha_and_meets_chapman_enskog,
            paper::a_shock_meets_rankine_hugoniot_and_is_centred,
            paper::strong_shocks_converge,
            paper::the_papers_own_numerics_run,
            real_gases::a_dense_gas_has_its_transport_coefficients,
            real_gases::a_steep_potential_and_a_kernel_give_hard_spheres,
            real_gases::cold_helium_gets_a_warning,
            plane::the_dense_cavity_is_within_tolerance,
            plane::collisionless_channels_meet_clausing,
            plane::a_periodic_rectangle_is_a_slab,
            plane::turning_or_renumbering_a_mesh_changes_nothing,
            plane::the_boundaries_balance,
            plane::a_sharp_corner_is_cut_until_its_drag_settles,
            plane::a_gas_at_rest_stays_at_rest_on_a_curved_mesh,
            plane::a_heater_between_the_first_nodes_is_found,
            plane::a_formula_holds_up_to_the_end_of_its_range,
            plane::an_isolated_region_settles_with_its_energy,
            plane::a_slanted_mirror_stands_for_half_a_box,
            plane::free_flight_converges_at_the_order_of_the_elements,
            range::hard_spheres_match_the_literature,
            range::viscosities_match_chapman_enskog,
            range::a_closed_end_stops_a_dense_stream,
            range::helium_and_xenon_converge_near_the_continuum,
            range::fast_helium_and_xenon_converge,
            range::a_heavy_trace_keeps_the_symmetry_of_its_flow,
            range::a_defect_within_one_species_does_not_heat_another,
            range::a_trace_species_is_as_accurate_as_the_main_one,
            range::neither_the_order_nor_a_split_of_the_species_matters,
            range::an_isolated_slab_settles_with_its_energy,
            transient::free_transport_converges_at_the_order_of_the_elements,
            transient::krook_wu_evolves_at_second_order,
            transient::a_tracer_changes_nothing,
            transient::a_reservoir_may_empty_and_a_pulse_may_be_short,
            transient::both_schemes_agree_on_a_periodic_wave,
            trust::a_shared_box_for_helium_and_argon_is_reported,
            trust::a_coarse_mesh_does_not_pass_for_a_front,
            range::a_heavy_trace_survives_a_fast_flow,
            range::a_heavy_trace_settles_in_few_sweeps,
            trust::a_tighter_accuracy_is_met,
            trust::settings_at_their_limits_are_still_checked,
            trust::too_few_directions_are_reported,
            trust::too_few_elements_are_reported,
            trust::too_short_a_shock_domain_is_reported,
            trust::a_wave_that_has_died_does_not_come_back,
            trust::the_cause_of_an_error_is_found_whenever_it_appears,
            trust::a_layer_that_has_just_begun_is_resolved,
            trust::a_study_estimates_the_true_error;
        Long:
            hard_cases::a_weak_shock_does_not_ring,
            hard_cases::sound_keeps_its_amplitude_and_phase,
            range::a_heavy_trace_needs_few_directions;
        Request:
            adapters::passes_the_self_test;
        BestAdapter:
            adapters::a_run_that_rounding_stops_is_finished_on_the_cpu_as_under_auto,
            adapters::a_timed_run_gives_the_kernels_and_the_loads_of_the_cpu,
            plane::the_shaders_give_the_loads_of_the_cpu;
        EveryAdapter:
            adapters::passes_the_quick_self_test,
            adapters::gives_the_shear_stress_of_the_cpu,
            adapters::repeats_itself_exactly;
    };
    if std::env::var_os("BOLTZMIX_QUICK").is_some() {
        let quick = checks.into_iter().filter(|check| check.0 == On::Both);
        let trials = quick.map(|(_, name, check)| trial(name, "cpu", check));
        libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit();
    }
    let adapters = Device::adapter_names();
    let runs_all = std::env::var_os("BOLTZMIX_ALL_ON_GPU").is_some();
    let mut trials = Vec::new();
    let runs_long = std::env::var_os("BOLTZMIX_LONG").is_some();
    for (on, name, check) in checks {
        let on = match on {
            On::Long if runs_long => On::Cpu,
            On::Long => continue,
            on => on,
        };
        let mut devices: Vec<&str> = match on {
            On::Cpu | On::Request if !runs_all => vec![],
            On::BestAdapter if !runs_all => vec!["gpu"],
            On::BestAdapter | On::EveryAdapter | On::Request if !adapters.is_empty() => {
                adapters.iter().map(String::as_str).collect()
            }
            _ => vec!["gpu"],
        };
        devices.extend(matches!(on, On::Cpu | On::Both).then_some("cpu"));
        trials.extend(devices.into_iter().map(|device| {
            trial(name, device, check).with_ignored_flag(device == "gpu" && adapters.is_empty())
        }));
    }
    trials.extend(CASES.into_iter().skip(1).map(|case| {
        trial(&format!("paper::case_{case}"), "cpu", move |device| {
            paper::check(case, device)
        })
    }));

    trials.extend(features::FEATURES.iter().map(|&(name, text, changes)| {
        let check = move |device: &Device| features::check(text, changes, device);
        trial(&format!("features::{name}"), "gpu", check).with_ignored_flag(adapters.is_empty())
    }));

    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn trial(name: &str, device: &str, check: impl FnOnce(&Device) + Send + 'static) -> Trial {
    let device = device.to_string();
    Trial::test(format!("{name} [{device}]"), move || {
        check(&Device::select(&device)?);
        Ok(())
    })
}
