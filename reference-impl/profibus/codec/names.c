#include "profibus/codec/names.h"

#include <busproof/profibus.h>

const bp_name bp_dp_functions[] = {
    {BP_DP_TIME_EVENT, "time event"},   {BP_DP_SDA_LOW, "SDA low"},
    {BP_DP_SDN_LOW, "SDN low"},         {BP_DP_SDA_HIGH, "SDA high"},
    {BP_DP_SDN_HIGH, "SDN high"},       {BP_DP_SRD_MULTICAST, "SRD multicast"},
    {BP_DP_FDL_STATUS, "FDL status"},   {BP_DP_SRD_LOW, "SRD low"},
    {BP_DP_SRD_HIGH, "SRD high"},       {BP_DP_IDENT, "ident"},
    {BP_DP_LSAP_STATUS, "LSAP status"}, {0},
};

const bp_name bp_dp_statuses[] = {
    {BP_DP_OK, "OK"},
    {BP_DP_UE, "UE (user error)"},
    {BP_DP_RR, "RR (no resources)"},
    {BP_DP_RS, "RS (service not active)"},
    {BP_DP_DL, "DL (data)"},
    {BP_DP_NR, "NR (no data)"},
    {BP_DP_DH, "DH (data, diagnosis waiting)"},
    {BP_DP_RDL, "RDL (data, no resources)"},
    {BP_DP_RDH, "RDH (data, diagnosis waiting, no resources)"},
    {0},
};

const bp_name bp_dp_services[] = {
    {BP_DP_DATA_EXCHANGE, "Data_Exchange"},
    {BP_DP_SET_SLAVE_ADD, "Set_Slave_Add"},
    {BP_DP_RD_INP, "Rd_Inp"},
    {BP_DP_RD_OUTP, "Rd_Outp"},
    {BP_DP_GLOBAL_CONTROL, "Global_Control"},
    {BP_DP_GET_CFG, "Get_Cfg"},
    {BP_DP_SLAVE_DIAG, "Slave_Diag"},
    {BP_DP_SET_PRM, "Set_Prm"},
    {BP_DP_CHK_CFG, "Chk_Cfg"},
    {0},
};

const bp_name bp_dp_station_types[] = {
    {0, "slave"},
    {1, "master, not ready"},
    {2, "master, ready for the ring"},
    {3, "master in the ring"},
    {0},
};

const bp_name bp_dp_channel_errors[] = {
    {1, "short circuit"},
    {2, "undervoltage"},
    {3, "overvoltage"},
    {4, "overload"},
    {5, "overtemperature"},
    {6, "line break"},
    {7, "upper limit exceeded"},
    {8, "lower limit exceeded"},
    {9, "error"},
    {0},
};
