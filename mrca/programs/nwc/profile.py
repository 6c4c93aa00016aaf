"""What `diff` and `recover` need to know of NWC's two programs."""

from mrca.printer.records import captions_in
from mrca.programs.contract import Profile
from mrca.programs.nwc import basic_listing, listing, rebuild
from mrca.programs.nwc.job import Job

PROFILE: Profile[Job] = Profile(
    captions=captions_in(listing),
    signatures=(rebuild.INITIAL, rebuild.VARIABLES),
    data_fields=lambda job: job.data.observations.fields(),
    rebuild=rebuild.rebuilt,
)
BASIC_PROFILE = PROFILE._replace(captions=basic_listing.CAPTIONS)
