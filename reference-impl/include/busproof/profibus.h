/* PROFIBUS DP-V0: the protocol by name, and the codec of its frames and of its services' data.
 *
 * The formats are those that open implementations and recordings of real buses show; they have not
 * been checked against IEC 61158.
 *
 * The codec keeps no state and links nothing else of the library. A decoder takes any bytes, which
 * may be NULL if their size is 0, and fills the whole struct even when it fails. Pointers in the
 * struct point into those bytes and last as long as they do. An encoder takes any values, writes
 * no more than `capacity` bytes and returns their number; when it returns 0, what it has written
 * is of no use. What it reads must not overlap what it writes. */
#ifndef BUSPROOF_PROFIBUS_H
#define BUSPROOF_PROFIBUS_H

#include <busproof/protocol.h>

BP_BEGIN_DECLS

/* The constant that bp_protocol_named("profibus") gives; never NULL, and constant in time. Its
 * monitor looks a slave's ident number up in the registry, so it links every model. */
BP_API const bp_protocol *bp_protocol_profibus(void);

/* A frame's first byte. */
typedef enum {
    BP_DP_SD1 = 0x10,       /* 10 DA SA FC FCS 16 */
    BP_DP_SD2 = 0x68,       /* 68 LE LE 68 DA SA FC, up to 246 bytes, FCS 16 */
    BP_DP_SD3 = 0xA2,       /* A2 DA SA FC, 8 bytes, FCS 16 */
    BP_DP_TOKEN = 0xDC,     /* DC DA SA */
    BP_DP_SHORT_ACK = 0xE5, /* E5 */
} bp_dp_frame_type;

/* Limits, and values that stand for no one station or service access point (SAP). */
enum {
    BP_DP_MAX_FRAME = 255, /* bytes */
    BP_DP_MAX_DATA = 244,  /* bytes of a service's data */
    BP_DP_BROADCAST = 127,
    BP_DP_NOBODY = 0xFF,
    BP_DP_NO_SAP = 0xFF,
};

/* The parts of the frame control byte, FC. A reply has its station type in place of FCB and FCV,
 * 0 for a slave. They are macros because C++20 deprecates `|` between two different enums. */
#define BP_DP_REQUEST 0x40
#define BP_DP_FCB 0x20  /* the frame count bit: toggled after each reply, kept in a retry */
#define BP_DP_FCV 0x10  /* FCB is valid */
#define BP_DP_CODE 0x0F /* a request's bp_dp_function, or a reply's bp_dp_status */

/* What a request asks of the link layer, at low or high priority. */
typedef enum {
    BP_DP_TIME_EVENT = 0x0,
    BP_DP_SDA_LOW = 0x3, /* send data, with acknowledgement */
    BP_DP_SDN_LOW = 0x4, /* send data, with none */
    BP_DP_SDA_HIGH = 0x5,
    BP_DP_SDN_HIGH = 0x6,
    BP_DP_SRD_MULTICAST = 0x7,
    BP_DP_FDL_STATUS = 0x9,
    BP_DP_SRD_LOW = 0xC, /* send and request data */
    BP_DP_SRD_HIGH = 0xD,
    BP_DP_IDENT = 0xE,
    BP_DP_LSAP_STATUS = 0xF,
} bp_dp_function;

/* How a request went. */
typedef enum {
    BP_DP_OK = 0x0,
    BP_DP_UE = 0x1,  /* user error */
    BP_DP_RR = 0x2,  /* no resources */
    BP_DP_RS = 0x3,  /* the service is not active */
    BP_DP_DL = 0x8,  /* data */
    BP_DP_NR = 0x9,  /* no data */
    BP_DP_DH = 0xA,  /* data, and a diagnosis is waiting */
    BP_DP_RDL = 0xC, /* as DL and DH, but with no resources for the request's data */
    BP_DP_RDH = 0xD,
} bp_dp_status;

/* A slave's services, by the destination SAP of their requests, and the SAP that a master sends
 * them from. Data_Exchange has neither. */
typedef enum {
    BP_DP_SET_SLAVE_ADD = 55,
    BP_DP_RD_INP = 56,
    BP_DP_RD_OUTP = 57,
    BP_DP_GLOBAL_CONTROL = 58,
    BP_DP_GET_CFG = 59,
    BP_DP_SLAVE_DIAG = 60,
    BP_DP_SET_PRM = 61,
    BP_DP_CHK_CFG = 62,
    BP_DP_MASTER_SAP = 62,
    BP_DP_DATA_EXCHANGE = BP_DP_NO_SAP,
} bp_dp_service;

/* What is wrong with a frame. */
typedef enum {
    BP_DP_SOUND,
    BP_DP_BAD_HEADER,  /* no start delimiter, or an SD2 header that contradicts itself */
    BP_DP_BAD_LENGTH,  /* more or fewer bytes than the header announces */
    BP_DP_BAD_END,     /* the last byte is not 16 */
    BP_DP_BAD_CHECK,   /* the FCS is not the sum from DA to the end of the data */
    BP_DP_BAD_ADDRESS, /* of a token, or an extension that the frame has no room for */
    BP_DP_BAD_PARITY,  /* for whoever has the serial port; the bytes alone cannot show it */
} bp_dp_damage;

/* A frame. A token has only `type`, `da` and `sa`, and a short acknowledgement only `type`. */
typedef struct {
    bp_dp_frame_type type;
    uint8_t da; /* destination and source, 0 to 127 */
    uint8_t sa;
    uint8_t fc;
    uint8_t dsap; /* these two: 0 to 63, or BP_DP_NO_SAP */
    uint8_t ssap;
    const uint8_t *data; /* what follows the address extensions */
    size_t size;
    size_t data_offset; /* of the data in the frame; encoding ignores it */
} bp_dp_frame;

/* The size of the frame that starts at `bytes`, going by its header alone. 0 if that takes more
 * bytes, and 1 if no frame starts so or it is a short acknowledgement. Constant in time. */
BP_API size_t bp_dp_measure(const uint8_t *bytes, size_t size);

/* Decodes exactly one frame, and says what is wrong with it. Of a damaged frame it yields what can
 * be read, and zeros. Segment addresses are skipped. Linear in `size`. */
BP_API bp_dp_damage bp_dp_decode_frame(const uint8_t *bytes, size_t size, bp_dp_frame *frame);

/* Encodes a frame with its lengths and FCS, in at most BP_DP_MAX_FRAME bytes. SD1 and SD3 become
 * whichever of SD1 and SD2 is right if the SAPs and data do not have their size. 0 if there is no
 * room, the data is too long, or the type, an address or a SAP is invalid. Linear in the data. */
BP_API size_t bp_dp_encode_frame(const bp_dp_frame *frame, uint8_t *bytes, size_t capacity);

/* The flags of Set_Prm. */
enum {
    BP_DP_PRM_LOCK = 0x80,
    BP_DP_PRM_UNLOCK = 0x40, /* wins over lock */
    BP_DP_PRM_SYNC = 0x20,
    BP_DP_PRM_FREEZE = 0x10,
    BP_DP_PRM_WATCHDOG = 0x08,
};

/* The data of Set_Prm. */
typedef struct {
    uint8_t flags;
    uint8_t factors[2]; /* the watchdog is their product times 10 ms */
    uint8_t min_tsdr;   /* bit times that the slave waits before it replies */
    uint16_t ident;
    uint8_t groups;      /* one bit for each group of Global_Control */
    const uint8_t *user; /* the user parameters */
    size_t user_size;
} bp_dp_parameters;

/* Decodes the data of Set_Prm. False if it has fewer than 7 bytes. Constant in time. */
BP_API bool bp_dp_decode_parameters(const uint8_t *data, size_t size, bp_dp_parameters *parameters);

/* Encodes the data of Set_Prm: 7 bytes and the user parameters. 0 if there is no room, or they
 * come to more than BP_DP_MAX_DATA. Linear in the user parameters. */
BP_API size_t bp_dp_encode_parameters(const bp_dp_parameters *parameters, uint8_t *data,
                                      size_t capacity);

/* What the identifiers of Chk_Cfg or Get_Cfg add up to, in bytes, as the master sees them. */
typedef struct {
    uint16_t outputs;
    uint16_t inputs;
} bp_dp_configuration;

/* Adds up identifiers of the plain and the special format. False if there are none, the last is
 * cut off, or they or either sum exceed BP_DP_MAX_DATA. Linear in `size`. */
BP_API bool bp_dp_decode_configuration(const uint8_t *data, size_t size,
                                       bp_dp_configuration *configuration);

/* Encodes plain identifiers of up to 16 bytes each, without consistency: for both ways at once if
 * the sizes are equal, and else for the outputs and then the inputs. A given slave may insist on
 * others. 0 if there is no room, both sizes are 0, or one exceeds BP_DP_MAX_DATA. It writes at
 * most 32 bytes, and takes time in proportion. */
BP_API size_t bp_dp_encode_configuration(const bp_dp_configuration *configuration, uint8_t *data,
                                         size_t capacity);

/* The three status bytes of a diagnosis as one number, the first byte highest. */
#define BP_DP_DIAG_ABSENT UINT32_C(0x010000)
#define BP_DP_DIAG_NOT_READY UINT32_C(0x020000)
#define BP_DP_DIAG_CFG_FAULT UINT32_C(0x040000)
#define BP_DP_DIAG_EXTENDED UINT32_C(0x080000)
#define BP_DP_DIAG_NOT_SUPPORTED UINT32_C(0x100000)
#define BP_DP_DIAG_BAD_RESPONSE UINT32_C(0x200000)
#define BP_DP_DIAG_PRM_FAULT UINT32_C(0x400000)
#define BP_DP_DIAG_LOCKED UINT32_C(0x800000) /* by another master */
#define BP_DP_DIAG_WANTS_PRM UINT32_C(0x000100)
#define BP_DP_DIAG_STATIC UINT32_C(0x000200)
#define BP_DP_DIAG_ALWAYS UINT32_C(0x000400) /* a slave always sets it */
#define BP_DP_DIAG_WATCHDOG UINT32_C(0x000800)
#define BP_DP_DIAG_FREEZE UINT32_C(0x001000)
#define BP_DP_DIAG_SYNC UINT32_C(0x002000)
#define BP_DP_DIAG_DEACTIVATED UINT32_C(0x008000)
#define BP_DP_DIAG_OVERFLOW UINT32_C(0x000080)

/* The data of a reply to Slave_Diag. */
typedef struct {
    uint32_t status;
    uint8_t master; /* that has locked the slave, or BP_DP_NOBODY */
    uint16_t ident;
    const uint8_t *extended; /* the blocks of extended diagnosis */
    size_t extended_size;
} bp_dp_diagnosis;

/* Decodes a diagnosis. False if it has fewer than 6 bytes. Constant in time. */
BP_API bool bp_dp_decode_diagnosis(const uint8_t *data, size_t size, bp_dp_diagnosis *diagnosis);

/* Encodes a diagnosis: 6 bytes and the extended ones. 0 if there is no room, they come to more
 * than BP_DP_MAX_DATA, or the status has more than 24 bits. Linear in the extended bytes. */
BP_API size_t bp_dp_encode_diagnosis(const bp_dp_diagnosis *diagnosis, uint8_t *data,
                                     size_t capacity);

/* The bits of a Global_Control command. */
enum {
    BP_DP_CONTROL_CLEAR = 0x02,
    BP_DP_CONTROL_UNFREEZE = 0x04,
    BP_DP_CONTROL_FREEZE = 0x08,
    BP_DP_CONTROL_UNSYNC = 0x10,
    BP_DP_CONTROL_SYNC = 0x20,
};

/* The data of Global_Control. */
typedef struct {
    uint8_t command;
    uint8_t groups; /* 0 for all */
} bp_dp_control;

/* Decodes the data of Global_Control. False unless it has exactly 2 bytes. Constant in time. */
BP_API bool bp_dp_decode_control(const uint8_t *data, size_t size, bp_dp_control *control);

/* Encodes the 2 bytes of Global_Control. 0 if there is no room. Constant in time. */
BP_API size_t bp_dp_encode_control(const bp_dp_control *control, uint8_t *data, size_t capacity);

/* The data of Set_Slave_Add. */
typedef struct {
    uint8_t address;
    uint16_t ident;
    bool is_final; /* no later change is allowed */
} bp_dp_address_change;

/* Decodes the data of Set_Slave_Add, and ignores what follows its 4 bytes. False if it has fewer.
 * Constant in time. */
BP_API bool bp_dp_decode_address_change(const uint8_t *data, size_t size,
                                        bp_dp_address_change *change);

/* Encodes the 4 bytes of Set_Slave_Add. 0 if there is no room, or the address is above 126.
 * Constant in time. */
BP_API size_t bp_dp_encode_address_change(const bp_dp_address_change *change, uint8_t *data,
                                          size_t capacity);

BP_END_DECLS

#endif
