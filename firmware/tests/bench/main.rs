//! A bench on made-up instruments, in made-up time.

mod hang_ups;
mod modbus;
mod replies;
mod restarts;
mod sequence;
mod strays;
mod support;
mod unruly;
