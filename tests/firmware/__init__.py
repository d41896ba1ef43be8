"""Small firmware for a Cortex-M0, run under QEMU to find what each part of the library costs."""
