#include "sikonetz/common/products.h"

enum { POSITIONER = SIKO_MEASURES | SIKO_DRIVES };

/* SIKO, MX08/2 Handbuch, 1.1 lists the devices, and 5.3.3 the four that position. B and C describe
 * the AP03 with bend-angle monitoring. */
const bp_siko_product bp_siko_products[SIKO_PRODUCTS] = {
    [SIKO_AP03] = {"ap03", POSITIONER, BP_SIKONETZ_CRC},
    [SIKO_AP03_V1] = {"ap03-v1", POSITIONER | SIKO_BEND_V1, BP_SIKONETZ_CRC},
    [SIKO_AP03_V2] = {"ap03-v2", POSITIONER | SIKO_BEND_V2, BP_SIKONETZ_CRC},
    [SIKO_MA30] = {"ma30", POSITIONER, BP_SIKONETZ_CRC},
    [SIKO_MA08] = {"ma08", POSITIONER, BP_SIKONETZ_CRC},
    [SIKO_IG08] = {"ig08", POSITIONER, BP_SIKONETZ_CRC},
    [SIKO_WK02] = {"wk02", SIKO_MEASURES, BP_SIKONETZ_CRC},
    [SIKO_WK12] = {"wk12", SIKO_MEASURES, BP_SIKONETZ_CRC},
    [SIKO_WK50] = {"wk50", SIKO_MEASURES, BP_SIKONETZ_CRC},
    [SIKO_WK51] = {"wk51", SIKO_MEASURES, BP_SIKONETZ_CRC},
    [SIKO_WK58] = {"wk58", SIKO_MEASURES, BP_SIKONETZ_CRC},
    [SIKO_IA08] = {"ia08", 0, BP_SIKONETZ_CRC},
    [SIKO_SIKONETZ3] = {"sikonetz3", SIKO_MEASURES, BP_SIKONETZ_XOR},
    [SIKO_SIKONETZ5] = {"sikonetz5", SIKO_MEASURES, BP_SIKONETZ_FIVE},
    [SIKO_MX08] = {"mx08", SIKO_CONVERTS, BP_SIKONETZ_CRC},
};
