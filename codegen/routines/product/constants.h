// What the routines for products and their generators agree on.
#pragma once

/// The most diagonals that multiply_diagonals takes.
enum { FEW_DIAGONALS = 5 };
/// Room for a panel when there is no workspace.
enum { STACK_PANEL_BYTES = 32 << 10 };
/// The lowest tile with sums enough to keep the multipliers busy.
enum { LOW_ROWS = 4 };
/// The inner indices in one round of the loop of compute_panels.
enum { ROUND_STEPS = 4 };
/// A side so short that the product is bound by memory.
enum { THIN_SIDE = 16 };
