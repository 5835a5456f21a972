import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { ApiProperty } from '@nestjs/swagger';
import { Api, FromClaim } from 'nest-command-api';
import { Tool } from 'nest-command-api/mcp';
import { currentJob, Queued } from 'nest-command-api/queue';
import { Database } from '../database/database.js';
import { Projects } from '../projects/projects.js';

export class ReportLine {
  @ApiProperty() project!: string;
  @ApiProperty({ type: 'integer' }) tasks!: number;
  @ApiProperty({ type: 'integer' }) done!: number;
}

@Api.Post('/reports', { summary: 'Count the tasks of all your projects, in the background', returns: [ReportLine] })
@Queued()
@Tool({ readOnly: true })
export class BuildReport extends Command<ReportLine[]> {
  @FromClaim('sub') ownerId!: string;
}

/** It only reads, so a job that is delivered twice does no harm. */
@CommandHandler(BuildReport)
export class BuildReportHandler implements ICommandHandler<BuildReport> {
  constructor(
    private readonly projects: Projects,
    private readonly db: Database,
  ) {}

  async execute({ ownerId }: BuildReport): Promise<ReportLine[]> {
    const projects = await this.projects.list(ownerId);
    const lines: ReportLine[] = [];
    for (const { id, name } of projects) {
      const tasks = await this.db.selectFrom('tasks').select('status').where('projectId', '=', id).execute();
      lines.push({ project: name, tasks: tasks.length, done: tasks.filter(({ status }) => status === 'done').length });
      await currentJob()?.reportProgress((100 * lines.length) / projects.length);
    }
    return lines;
  }
}
