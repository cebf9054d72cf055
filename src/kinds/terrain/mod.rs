//! Random surfaces and volumes: landscapes, planets and clouds.

pub mod clouds;
pub mod land;
pub mod levels;
pub mod planet;
