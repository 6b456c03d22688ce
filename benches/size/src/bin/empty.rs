#![no_std]
#![no_main]

aram_size::program!(());
