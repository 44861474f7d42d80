//! Why there is no solution to show.

/// Why a model could not be solved.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The goal needs a due date, and the model has none.
    #[error("the goal needs a due date: add a line such as `due 30`")]
    NoDueDate,
    /// The chosen [`Method`](crate::Method) can't take something in the model.
    #[error("this method can't take {feature}")]
    #[non_exhaustive]
    Unsupported {
        /// What it can't take, such as "risks that hit several activities".
        feature: &'static str,
    },
}
