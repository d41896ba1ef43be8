/* A display's picture as a photograph would show it. */
#ifndef CLI_COMMANDS_RENDER_LED_IMAGE_H
#define CLI_COMMANDS_RENDER_LED_IMAGE_H

#include "support/failure.h"

#include <busproof/render.h>

/* Replaces an existing file. */
bool led_image_write(const bp_picture *picture, const char *path, failure *why);

#endif
