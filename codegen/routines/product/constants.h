// What the routines for products and their generators agree on.
#pragma once

/// The most diagonals that multiply_diagonals takes.
enum { FEW_DIAGONALS = 5 };
/// Room for a panel when there is no workspace.
enum { STACK_PANEL_BYTES = 32 << 10 };
