//! What every chart is made of: SVG, colours, axes and a layered layout. None of it knows a model.

mod axis;
mod layers;
mod paint;
mod svg;
mod text;

pub(super) use axis::{Axis, Plot};
pub(super) use layers::Layers;
pub(super) use paint::Paint;
pub(super) use svg::{Anchor, Shape, Svg};
pub(super) use text::{escaped, fitted, width_of, wrapped};
